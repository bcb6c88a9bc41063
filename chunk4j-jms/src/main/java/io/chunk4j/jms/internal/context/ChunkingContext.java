package io.chunk4j.jms.internal.context;

import static java.util.Objects.requireNonNull;

import io.chunk4j.jms.internal.message.StitchedMessage;
import io.chunk4j.jms.internal.proxy.ChunkingConnection;
import io.chunk4j.jms.internal.proxy.ChunkingSession;
import io.chunk4j.jms.internal.session.AcknowledgeMode;
import io.chunk4j.jms.internal.session.ConnectionState;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.jms.internal.session.SessionState;
import io.chunk4j.jms.internal.stitch.QueueStates;
import jakarta.jms.Connection;
import jakarta.jms.JMSConsumer;
import jakarta.jms.JMSContext;
import jakarta.jms.JMSException;
import jakarta.jms.JMSProducer;
import jakarta.jms.JMSRuntimeException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.Session;
import java.lang.System.Logger.Level;
import java.lang.reflect.Method;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A context whose producers chop and whose consumers stitch. It is served by a wrapped view of itself as a session. */
public final class ChunkingContext extends ContextHandler {

    /** Creates the provider's context. */
    public interface Opener {
        @Nullable
        JMSContext open(int sessionMode);
    }

    private final JMSContext target;
    private final ConnectionState connection;
    private final QueueStates queues;
    private final Session session;
    private final SessionState state;
    private final AtomicReference<@Nullable Message> lastReceived = new AtomicReference<>();
    private volatile boolean closed;

    private ChunkingContext(JMSContext target, int callersMode, ConnectionState connection, QueueStates queues)
            throws JMSException {
        this.target = target;
        this.connection = connection;
        this.queues = queues;
        this.session = ChunkingSession.own(ClassicView.of(target, Session.class), callersMode, connection, queues);
        this.state = requireNonNull(ChunkingSession.within(session)).state();
    }

    /** Creates a context for a caller that asked for the given mode. */
    public static @Nullable JMSContext open(Opener opener, int mode, JmsServices services, QueueStates queues) {
        JMSContext context = null;
        if (AcknowledgeMode.isAutomatic(mode)) {
            // The provider would acknowledge a head before its parts have been seen.
            try {
                context = opener.open(JMSContext.CLIENT_ACKNOWLEDGE);
            } catch (JMSRuntimeException e) {
                System.getLogger(ChunkingContext.class.getName()).log(Level.DEBUG, "CLIENT_ACKNOWLEDGE was refused", e);
            }
        }
        JMSContext target = context == null ? opener.open(mode) : context;
        ChunkingContext inner = behind(target, ChunkingContext.class);
        if (inner != null) {
            // A factory that only passes the call on has a wrapped one beneath it.
            target = inner.target;
        }
        if (target == null) {
            return null;
        }
        try {
            if (ChunkingContext.isServedByPool(target)) {
                target.close();
                return opener.open(mode);
            }
            ConnectionState connection = new ConnectionState(ClassicView.of(target, Connection.class), services);
            return new ChunkingContext(target, mode, connection, queues).likeTarget(JMSContext.class);
        } catch (JMSException e) {
            throw Exceptions.unchecked(e);
        }
    }

    /** A pool makes its contexts of sessions, which may come from a wrapped connection. */
    private static boolean isServedByPool(JMSContext context) {
        return ChunkingConnection.isServedBeneath(context.getMetaData());
    }

    @Override
    protected Object target() {
        return target;
    }

    @Override
    @Nullable
    Object serve(Object proxy, Method method, Object[] arguments) throws Throwable {
        switch (method.getName()) {
            case "createConsumer", "createDurableConsumer", "createSharedConsumer", "createSharedDurableConsumer" -> {
                Object consumer = ClassicView.passAlike(session, Session.class, method, arguments);
                if (target.getAutoStart()) {
                    connection.started();
                }
                return new ContextConsumer((MessageConsumer) requireNonNull(consumer), lastReceived::set)
                        .as(JMSConsumer.class);
            }
            case "createProducer" -> {
                return new ContextProducer(target.createProducer(), session, state).as(JMSProducer.class);
            }
            case "createObjectMessage",
                    "createBytesMessage",
                    "createStreamMessage",
                    "commit",
                    "rollback",
                    "recover" -> {
                return ClassicView.passAlike(session, Session.class, method, arguments);
            }
            case "close" -> {
                session.close();
                closed = true;
            }
            case "createContext" -> {
                if (closed) {
                    return pass(target, method, arguments);
                }
                int mode = (Integer) arguments[0];
                JMSContext other =
                        target.createContext(AcknowledgeMode.isAutomatic(mode) ? JMSContext.CLIENT_ACKNOWLEDGE : mode);
                return new ChunkingContext(other, mode, connection, queues).likeTarget(JMSContext.class);
            }
            case "getSessionMode" -> {
                return session.getAcknowledgeMode();
            }
            case "acknowledge" -> acknowledge();
            case "start" -> {
                connection.started();
                target.start();
            }
            case "stop" -> connection.stop();
            default -> {
                return pass(target, method, arguments);
            }
        }
        return null;
    }

    private void acknowledge() throws JMSException {
        Message last = lastReceived.getAndSet(null);
        if (!closed
                && (state.work().mode() == AcknowledgeMode.FOR_CALLER
                        || state.work().hasChunks())) {
            if (last != null) {
                state.work().acknowledge(StitchedMessage.receivedAs(last));
            }
        } else {
            target.acknowledge();
        }
    }
}
