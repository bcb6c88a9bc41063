package io.chunk4j.jms.internal.proxy;

import io.chunk4j.jms.internal.provider.Provider;
import io.chunk4j.jms.internal.provider.ProxyHandler;
import io.chunk4j.jms.internal.session.AcknowledgeMode;
import io.chunk4j.jms.internal.session.ConnectionMark;
import io.chunk4j.jms.internal.session.ConnectionState;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.jms.internal.stitch.QueueStates;
import jakarta.jms.Connection;
import jakarta.jms.ConnectionMetaData;
import jakarta.jms.JMSException;
import jakarta.jms.Session;
import java.lang.System.Logger.Level;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** A connection whose sessions chop and stitch. */
public final class ChunkingConnection extends ProxyHandler {

    private final Connection target;
    private final ConnectionState state;
    private final QueueStates queues;
    private final boolean givesWay;
    private volatile boolean gaveWay;

    /**
     * Creates the handler.
     *
     * @param givesWay whether it stops wrapping for a wrapper that is further out, around a cache or a pool. That one is
     *     told when the caller closes something, and this one is not
     */
    public ChunkingConnection(Connection target, JmsServices services, QueueStates queues, boolean givesWay) {
        this.target = target;
        this.state = new ConnectionState(target, services);
        this.queues = queues;
        this.givesWay = givesWay;
    }

    /** Tells whether something beneath a connection chops already: the SQS client of Amazon's provider, or a wrapper. */
    public static boolean isServedBeneath(@Nullable ConnectionMetaData metaData) {
        ConnectionMark mark = behind(metaData, ConnectionMark.class);
        return mark == null
                ? Provider.of(metaData) == Provider.AMAZON_SQS
                : !mark.giveWay() || Provider.of(mark.target()) == Provider.AMAZON_SQS;
    }

    public ConnectionState state() {
        return state;
    }

    @Override
    protected Object target() {
        return target;
    }

    @Override
    protected @Nullable Object handle(Object proxy, Method method, Object[] arguments) throws Throwable {
        switch (method.getName()) {
            case "createSession", "createQueueSession", "createTopicSession" -> {
                if (!gaveWay && !isServedBeneath(target.getMetaData())) {
                    return createSession(method, arguments);
                }
            }
            case "getMetaData" -> {
                ConnectionMetaData metaData = target.getMetaData();
                return metaData == null
                        ? null
                        : new ConnectionMark(metaData, this::giveWay).likeTarget(ConnectionMetaData.class);
            }
            case "start" -> state.started();
            case "stop" -> {
                state.stop();
                return null;
            }
            case "close" -> {
                state.close();
                return null;
            }
            default -> {}
        }
        return pass(target, method, arguments);
    }

    private boolean giveWay() {
        gaveWay = givesWay;
        return givesWay;
    }

    private @Nullable Session createSession(Method method, Object[] arguments) throws Throwable {
        int mode = switch (arguments.length) {
            case 0 -> Session.AUTO_ACKNOWLEDGE;
            case 1 -> (Integer) arguments[0];
            default -> (Boolean) arguments[0] ? Session.SESSION_TRANSACTED : (Integer) arguments[1];
        };
        Object session = null;
        if (AcknowledgeMode.isAutomatic(mode)) {
            // The provider would acknowledge a head before its parts have been seen.
            try {
                session = arguments.length == 2
                        ? pass(target, method, new Object[] {false, Session.CLIENT_ACKNOWLEDGE})
                        : target.createSession(false, Session.CLIENT_ACKNOWLEDGE);
            } catch (JMSException e) {
                // Application servers forbid that mode. Any other cause makes the next call fail too.
                System.getLogger(getClass().getName()).log(Level.DEBUG, "CLIENT_ACKNOWLEDGE was refused", e);
            }
        }
        session = session == null ? pass(target, method, arguments) : session;
        return session == null ? null : ChunkingSession.own((Session) session, mode, state, queues);
    }
}
