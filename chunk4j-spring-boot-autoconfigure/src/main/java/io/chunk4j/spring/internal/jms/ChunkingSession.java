package io.chunk4j.spring.internal.jms;

import static java.util.Objects.requireNonNull;

import jakarta.jms.Destination;
import jakarta.jms.JMSException;
import jakarta.jms.MessageProducer;
import jakarta.jms.ObjectMessage;
import jakarta.jms.Session;
import java.lang.reflect.Method;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.connection.ConnectionFactoryUtils;
import org.springframework.jms.connection.SessionProxy;

/** A session whose producers chop and whose consumers stitch. */
final class ChunkingSession extends Decorator {

    private final Session target;
    private final int acknowledgeMode;
    private final boolean owned;
    private final ChunkingConnection connection;
    private final JmsTransport transport;
    private final UnitOfWork work;
    private final List<ChunkingConsumer> consumers = new CopyOnWriteArrayList<>();
    private final ListenerThread listeners = new ListenerThread();

    private ChunkingSession(Session target, int acknowledgeMode, boolean owned, ChunkingConnection connection)
            throws JMSException {
        this.target = target;
        this.acknowledgeMode = acknowledgeMode;
        this.owned = owned;
        this.connection = connection;
        this.transport = connection.factory().transport();
        this.work = new UnitOfWork(ConnectionFactoryUtils.getTargetSession(target), acknowledgeMode);
    }

    /** Wraps a new session, for a caller that asked for the given mode. */
    static Session own(Session target, int acknowledgeMode, ChunkingConnection connection) throws JMSException {

        return new ChunkingSession(target, acknowledgeMode, true, connection).as(SessionProxy.class);
    }

    /** Wraps a session that somebody else closes, and may have used already. */
    static Session borrow(Session target, ChunkingConnection connection) throws JMSException {
        ChunkingSession session = new ChunkingSession(target, target.getAcknowledgeMode(), false, connection);
        session.work.markUsed();
        return session.as(SessionProxy.class);
    }

    static boolean isWrapped(Session session) {
        return behind(session, ChunkingSession.class) != null
                || (session instanceof SessionProxy proxy && isWrapped(proxy.getTargetSession()));
    }

    @Override
    @Nullable
    Object handle(Method method, Object[] arguments) throws Throwable {
        switch (method.getName()) {
            case "createProducer" -> {
                Destination destination = (Destination) arguments[0];
                return new ChunkingProducer(target.createProducer(destination), destination, this)
                        .as(MessageProducer.class);
            }
            case "createConsumer",
                    "createDurableSubscriber",
                    "createDurableConsumer",
                    "createSharedConsumer",
                    "createSharedDurableConsumer" -> {
                return arguments[0] == null
                        ? pass(target, method, arguments)
                        : new ConsumerOpener(this, method, arguments).open();
            }
            case "createObjectMessage" -> {
                return OutgoingObject.wrap((ObjectMessage) requireNonNull(pass(target, method, arguments)), arguments);
            }
            case "getTargetSession" -> {
                return target;
            }
            case "getAcknowledgeMode" -> {
                return work.isTransacted() ? target.getAcknowledgeMode() : acknowledgeMode;
            }
            case "commit" -> work.commit(target);
            case "rollback", "recover" -> {
                prepareToRecover();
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
     * Artemis counts a recovery against the next prefetched message too, so a sound message would follow a failing one
     * to the dead-letter queue. ActiveMQ Classic, for one, counts deliveries in the consumer, and needs it left open.
     */
    void prepareToRecover() throws JMSException {
        if (!work.isTransacted() && connection.isArtemis()) {
            for (ChunkingConsumer consumer : consumers) {
                consumer.returnPrefetched();
            }
        }
    }

    void add(ChunkingConsumer consumer) {
        consumers.add(consumer);
        connection.receiving().add(this);
    }

    void remove(ChunkingConsumer consumer) {
        consumers.remove(consumer);
    }

    /** Waits for a listener's call in progress, and lets go of all that the consumers hold. */
    void stopReceiving() {
        listeners.stop();
        connection.receiving().remove(this);
        consumers.forEach(ChunkingConsumer::release);
        work.releaseHeap();
    }

    private void close() throws JMSException {
        try {
            stopReceiving();
            work.beforeClose();
        } finally {
            if (owned) {
                target.close();
            }
        }
    }

    Session target() {
        return target;
    }

    /** Returns the provider's session, since a caching one would keep every payload's consumer open for ever. */
    Session uncached() {
        return ConnectionFactoryUtils.getTargetSession(target);
    }

    ChunkingConnection connection() {
        return connection;
    }

    JmsTransport transport() {
        return transport;
    }

    UnitOfWork work() {
        return work;
    }

    ListenerThread listeners() {
        return listeners;
    }

    @Override
    public String toString() {
        return "chunk4j on " + target;
    }
}
