package io.chunk4j.spring.internal.jms;

import static java.util.Objects.requireNonNull;

import jakarta.jms.Connection;
import jakarta.jms.ConnectionMetaData;
import jakarta.jms.JMSException;
import jakarta.jms.Session;
import java.lang.System.Logger.Level;
import java.lang.reflect.Method;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A connection whose sessions chop and stitch. */
final class ChunkingConnection extends Decorator {

    private final Connection target;
    private final ChunkingConnectionFactory factory;
    private final Set<ChunkingSession> receiving = ConcurrentHashMap.newKeySet();
    private volatile boolean stopped;

    ChunkingConnection(Connection target, ChunkingConnectionFactory factory) {
        this.target = target;
        this.factory = factory;
    }

    @Override
    @Nullable
    Object handle(Method method, Object[] arguments) throws Throwable {
        switch (method.getName()) {
            case "createSession" -> {
                if (!factory.isServedBeneath(target)) {
                    return createSession(method, arguments);
                }
            }
            case "getMetaData" -> {
                return new MetaData(target.getMetaData()).as(ConnectionMetaData.class);
            }
            case "start" -> stopped = false;
            case "stop" -> {
                stopped = true;
                target.stop();
                receiving.forEach(session -> session.listeners().awaitCall());
                return null;
            }
            case "close" -> {
                close();
                return null;
            }
            default -> {}
        }
        return pass(target, method, arguments);
    }

    private void close() throws JMSException {
        stopped = true;
        try (target) {
            receiving.forEach(ChunkingSession::stopReceiving);
        } finally {
            // A caching factory's connection stays open, and a transaction may go on using its session.
            stopped = false;
        }
    }

    private Session createSession(Method method, Object[] arguments) throws Throwable {
        int mode = switch (arguments.length) {
            case 0 -> Session.AUTO_ACKNOWLEDGE;
            case 1 -> (Integer) arguments[0];
            default -> (Boolean) arguments[0] ? Session.SESSION_TRANSACTED : (Integer) arguments[1];
        };
        if (UnitOfWork.isAutomatic(mode)) {
            // The provider would acknowledge a head before its parts have been seen.
            try {
                return ChunkingSession.own(target.createSession(false, Session.CLIENT_ACKNOWLEDGE), mode, this);
            } catch (JMSException e) {
                // Application servers forbid that mode. Any other cause makes the next call fail too.
                System.getLogger(getClass().getName()).log(Level.DEBUG, "CLIENT_ACKNOWLEDGE was refused", e);
            }
        }
        return ChunkingSession.own((Session) requireNonNull(pass(target, method, arguments)), mode, this);
    }

    /** Opens a plain session, for work that must commit apart from the caller's. */
    Session openSideSession(boolean transacted) throws JMSException {
        return target.createSession(transacted, transacted ? Session.SESSION_TRANSACTED : Session.AUTO_ACKNOWLEDGE);
    }

    @Nullable
    String clientId() throws JMSException {
        return target.getClientID();
    }

    boolean isArtemis() throws JMSException {
        return target.getMetaData().getClass().getName().startsWith("org.apache.activemq.artemis.");
    }

    ChunkingConnectionFactory factory() {
        return factory;
    }

    /** Returns the sessions that have consumers. The provider knows neither their listeners nor what they hold. */
    Set<ChunkingSession> receiving() {
        return receiving;
    }

    boolean isStopped() {
        return stopped;
    }

    /** Spring finds a transaction's session by its connection, and a caching factory's connections are all equal. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ChunkingConnection connection && target.equals(connection.target);
    }

    /** The transaction may also have been begun on a connection that is not wrapped. */
    @Override
    boolean standsFor(@Nullable Object other) {
        return super.standsFor(other) || target.equals(other);
    }

    @Override
    public int hashCode() {
        return target.hashCode();
    }

    @Override
    public String toString() {
        return "chunk4j on " + target;
    }

    /** Marks a connection as wrapped, in a way that shows through any cache or pool around it. */
    static final class MetaData extends Decorator {

        private final Object target;

        private MetaData(Object target) {
            this.target = target;
        }

        @Override
        @Nullable
        Object handle(Method method, Object[] arguments) throws Throwable {
            return pass(target, method, arguments);
        }

        @Override
        public String toString() {
            return target.toString();
        }
    }
}
