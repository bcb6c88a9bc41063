package io.chunk4j.jms.internal.proxy;

import static java.util.Objects.requireNonNull;

import io.chunk4j.jms.internal.message.OutgoingMessage;
import io.chunk4j.jms.internal.provider.Provider;
import io.chunk4j.jms.internal.provider.ProxyHandler;
import io.chunk4j.jms.internal.session.AcknowledgeMode;
import io.chunk4j.jms.internal.session.ConnectionState;
import io.chunk4j.jms.internal.session.SessionState;
import io.chunk4j.jms.internal.session.UnitOfWork;
import io.chunk4j.jms.internal.stitch.QueueStates;
import jakarta.jms.Destination;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.MessageProducer;
import jakarta.jms.Session;
import java.lang.reflect.Method;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.connection.SessionProxy;
import org.springframework.jms.support.JmsUtils;

/** A session whose producers chop and whose consumers stitch. */
public final class ChunkingSession extends ProxyHandler {

    private final Session target;
    private final int callersMode;
    private final boolean owned;
    private final SessionState state;
    private final SessionConsumers consumers;
    private final QueueStates queues;

    /** The sessions of consumers that listeners have created and still use. They are closed with this one. */
    private final Set<Session> sessionsApart = ConcurrentHashMap.newKeySet();

    /** Whether a container is calling a listener whose message must stay unacknowledged until it returns. */
    private volatile boolean protectingCall;

    private volatile boolean closed;

    private ChunkingSession(
            Session target, int callersMode, boolean owned, ConnectionState connection, QueueStates queues)
            throws JMSException {
        this.target = target;
        this.callersMode = callersMode;
        this.owned = owned;
        this.queues = queues;
        this.state = SessionState.of(target, callersMode, connection);
        this.consumers = new SessionConsumers(state);
    }

    /** Wraps a new session, for a caller that asked for the given mode. */
    public static Session own(Session target, int callersMode, ConnectionState connection, QueueStates queues)
            throws JMSException {
        return new ChunkingSession(target, callersMode, true, connection, queues).likeTarget(SessionProxy.class);
    }

    /** Wraps a session that somebody else closes, and may have used already. */
    public static Session borrow(Session target, ConnectionState connection, QueueStates queues) throws JMSException {
        ChunkingSession session = new ChunkingSession(target, target.getAcknowledgeMode(), false, connection, queues);
        session.state.work().markUsed();
        return session.likeTarget(SessionProxy.class);
    }

    /** Returns the handler of a session that is wrapped, or is a cache's proxy of one that is. */
    public static @Nullable ChunkingSession within(@Nullable Session session) {
        ChunkingSession handler = behind(session, ChunkingSession.class);
        return handler == null && session instanceof SessionProxy proxy ? within(proxy.getTargetSession()) : handler;
    }

    public SessionState state() {
        return state;
    }

    /** Says whether what the listener receives through this session must be acknowledged apart from its own message. */
    public void protectCall(boolean protecting) {
        protectingCall = protecting;
        consumers.spareSoundMessages();
    }

    @Override
    protected Object target() {
        return target;
    }

    @Override
    protected Object identity() {
        return this;
    }

    @Override
    protected @Nullable Object handle(Object proxy, Method method, Object[] arguments) throws Throwable {
        UnitOfWork work = state.work();
        switch (method.getName()) {
            case "createProducer", "createSender", "createPublisher" -> {
                MessageProducer producer = (MessageProducer) pass(target, method, arguments);
                return producer == null
                        ? null
                        : new ChunkingProducer(producer, (Destination) arguments[0], state)
                                .likeTarget(MessageProducer.class);
            }
            case "createConsumer",
                    "createReceiver",
                    "createSubscriber",
                    "createDurableSubscriber",
                    "createDurableConsumer",
                    "createSharedConsumer",
                    "createSharedDurableConsumer" -> {
                return arguments[0] == null ? pass(target, method, arguments) : createConsumer(method, arguments);
            }
            case "createObjectMessage", "createBytesMessage", "createStreamMessage" -> {
                Message message = (Message) pass(target, method, arguments);
                return message == null ? null : OutgoingMessage.wrap(message, arguments);
            }
            case "getTargetSession" -> {
                return target;
            }
            case "getAcknowledgeMode" -> {
                int providers = target.getAcknowledgeMode();
                return work.mode() == AcknowledgeMode.FOR_CALLER ? callersMode : providers;
            }
            case "commit" -> work.commit(target);
            case "rollback", "recover" -> {
                consumers.prepareToRecover();
                pass(target, method, arguments);
                work.abandon();
            }
            case "close" -> close();
            default -> {
                return pass(target, method, arguments);
            }
        }
        return null;
    }

    /**
     * An acknowledgement covers the session. So inside a listener whose message chunk4j has yet to acknowledge, a new
     * consumer, such as that of a {@code JmsTemplate} to which Spring has lent the session, gets a session of its own.
     */
    private MessageConsumer createConsumer(Method method, Object[] arguments) throws Throwable {
        AcknowledgeMode mode = state.work().mode();
        boolean inAutomaticListener = mode == AcknowledgeMode.FOR_CALLER
                && consumers.isInListener()
                && state.connection().provider() == Provider.ARTEMIS;
        if (!(inAutomaticListener || (protectingCall && mode != AcknowledgeMode.TRANSACTED))) {
            return new ConsumerOpener(state, consumers, queues, method, arguments, null).open();
        }
        ChunkingSession apart = new ChunkingSession(
                state.connection().openSideSession(Session.CLIENT_ACKNOWLEDGE),
                Session.AUTO_ACKNOWLEDGE,
                true,
                state.connection(),
                queues);
        Session ownSession = apart.as(Session.class);
        try {
            MessageConsumer consumer =
                    new ConsumerOpener(apart.state, apart.consumers, queues, method, arguments, ownSession).open();
            sessionsApart.removeIf(each -> requireNonNull(within(each)).closed);
            sessionsApart.add(ownSession);
            return consumer;
        } catch (JMSException | RuntimeException e) {
            JmsUtils.closeSession(ownSession);
            throw e;
        }
    }

    private void close() throws JMSException {
        if (consumers.isInListener()) {
            state.connection().provider().checkListenerMayClose("close its own session");
        }
        try {
            closed = true;
            sessionsApart.stream()
                    .filter(each -> !requireNonNull(within(each)).closed)
                    .forEach(JmsUtils::closeSession);
            consumers.stopReceiving();
            state.work().beforeClose();
        } finally {
            if (owned) {
                target.close();
            }
        }
    }
}
