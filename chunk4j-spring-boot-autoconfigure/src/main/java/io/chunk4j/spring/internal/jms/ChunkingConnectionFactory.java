package io.chunk4j.spring.internal.jms;

import static java.util.Objects.requireNonNull;

import jakarta.jms.Connection;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.JMSException;
import jakarta.jms.Session;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.core.InfrastructureProxy;
import org.springframework.jms.connection.DelegatingConnectionFactory;
import org.springframework.jms.connection.JmsResourceHolder;
import org.springframework.jms.connection.SmartConnectionFactory;
import org.springframework.jms.connection.TransactionAwareConnectionFactoryProxy;
import org.springframework.jms.support.JmsUtils;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Makes connections that chop and stitch. To Spring's transactions it is the same resource as its target. */
final class ChunkingConnectionFactory extends DelegatingConnectionFactory implements InfrastructureProxy {

    private final ConnectionFactory target;
    private final Supplier<JmsTransport> transport;
    private final Map<String, QueueState> queues = new ConcurrentHashMap<>();
    private volatile @Nullable Boolean servedBeneath;

    private ChunkingConnectionFactory(ConnectionFactory target, Supplier<JmsTransport> transport) {
        this.target = target;
        this.transport = transport;
        setTargetConnectionFactory(target);
    }

    static ConnectionFactory wrap(ConnectionFactory factory, Supplier<JmsTransport> transport) {
        if (factory instanceof TransactionAwareConnectionFactoryProxy aware) {
            // It hands out the transaction's session to all who ask, so that must be the one that chops and stitches.
            if (Fields.read(aware, TransactionAwareConnectionFactoryProxy.class, "targetConnectionFactory")
                    instanceof ConnectionFactory beneath) {
                aware.setTargetConnectionFactory(wrap(beneath, transport));
            }
            return aware;
        }
        return factory instanceof ChunkingConnectionFactory
                ? factory
                : new ChunkingConnectionFactory(factory, transport);
    }

    @Override
    public Connection createConnection() throws JMSException {
        return new ChunkingConnection(target.createConnection(), this).as(Connection.class);
    }

    @Override
    public Connection createConnection(String user, String password) throws JMSException {
        return new ChunkingConnection(target.createConnection(user, password), this).as(Connection.class);
    }

    @Override
    public boolean shouldStop(Connection connection) {
        return target instanceof SmartConnectionFactory smart && smart.shouldStop(connection);
    }

    /** Spring asks for this just before it looks for the thread's transaction. */
    @Override
    public Object getWrappedObject() {
        if (TransactionSynchronizationManager.getResource(target) instanceof JmsResourceHolder holder) {
            join(holder);
        }
        return target;
    }

    /**
     * A transaction that something unwrapped began, such as a transaction manager that is not a bean, holds a session
     * that neither chops nor stitches. Spring uses the holder's first session, so a wrapped one is put before it.
     */
    @SuppressWarnings("unchecked") // The field is a Deque<Session>.
    private void join(JmsResourceHolder holder) {
        Session session = holder.getSession();
        Connection connection = holder.getConnection();
        if (session == null || connection == null || ChunkingSession.isWrapped(session)) {
            return;
        }
        try {
            if (!isServedBeneath(connection)) {
                Session joined = ChunkingSession.borrow(session, new ChunkingConnection(connection, this));
                ((Deque<Session>) requireNonNull(Fields.read(holder, JmsResourceHolder.class, "sessions")))
                        .addFirst(joined);
            }
        } catch (JMSException e) {
            throw JmsUtils.convertJmsAccessException(e);
        }
    }

    JmsTransport transport() {
        return transport.get();
    }

    /** Returns what this factory's consumers of a queue share. */
    QueueState state(Address queue) {
        return queue.temporary()
                ? new QueueState(queue, transport())
                : queues.computeIfAbsent(queue.name(), name -> new QueueState(queue, transport()));
    }

    /** Tells whether something beneath chops already: the SQS client of Amazon's provider, or a wrapped factory. */
    boolean isServedBeneath(Connection connection) throws JMSException {
        Boolean known = servedBeneath;
        if (known == null) {
            Object metaData = connection.getMetaData();
            known = Decorator.behind(metaData, ChunkingConnection.MetaData.class) != null
                    || (metaData != null && metaData.getClass().getName().startsWith("com.amazon.sqs.javamessaging."));
            servedBeneath = known;
        }
        return known;
    }

    @Override
    public String toString() {
        return "chunk4j on " + target;
    }
}
