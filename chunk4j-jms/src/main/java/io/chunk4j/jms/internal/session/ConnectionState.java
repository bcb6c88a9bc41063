package io.chunk4j.jms.internal.session;

import io.chunk4j.jms.internal.provider.Failures;
import io.chunk4j.jms.internal.provider.Provider;
import io.chunk4j.jms.internal.provider.ProxyHandler;
import jakarta.jms.Connection;
import jakarta.jms.ConnectionMetaData;
import jakarta.jms.JMSException;
import jakarta.jms.Session;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** What the sessions of one wrapped connection know of it. Any thread may call it, and it has no lock. */
public final class ConnectionState {

    /** A session with consumers. The provider knows neither its listeners nor what it holds. */
    public interface Receiving {

        /** Tells whether the calling thread is inside one of its listeners. */
        boolean isInListener();

        /** Waits for a listener's call in progress. */
        void awaitCall();

        /** Waits likewise, and lets go of all that its consumers hold. */
        void stopReceiving() throws JMSException;
    }

    /** Work on a session beside the caller's. */
    public interface SideWork<T> {
        T run() throws JMSException;
    }

    private final Connection target;
    private final JmsServices services;
    private final Set<Receiving> receiving = ConcurrentHashMap.newKeySet();
    private volatile @Nullable Provider provider;
    private volatile boolean stopped;

    public ConnectionState(Connection target, JmsServices services) {
        this.target = target;
        this.services = services;
    }

    /** Opens a plain session, for work that must commit apart from the caller's. */
    public Session openSideSession(int mode) throws JMSException {
        return target.createSession(mode == Session.SESSION_TRANSACTED, mode);
    }

    /**
     * Does side work on a worker, and waits for it. A JTA transaction belongs to a thread: on the caller's, the
     * transaction manager would hand out the caller's own session, or enlist the new one.
     */
    public <T> T outsideTransaction(SideWork<T> work) throws JMSException {
        try {
            return services.workers().submit(work::run).get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Failures.of("Interrupted while waiting for a session beside the caller's", e);
        } catch (ExecutionException | RejectedExecutionException e) {
            throw e.getCause() instanceof JMSException failure
                    ? failure
                    : Failures.of(String.valueOf(Objects.requireNonNullElse(e.getCause(), e)), e);
        }
    }

    public Provider provider() throws JMSException {
        Provider known = provider;
        if (known == null) {
            ConnectionMetaData metaData = target.getMetaData();
            ConnectionMark mark = ProxyHandler.behind(metaData, ConnectionMark.class);
            known = Provider.of(mark == null ? metaData : mark.target());
            provider = known;
        }
        return known;
    }

    public @Nullable String clientId() throws JMSException {
        return target.getClientID();
    }

    public JmsServices services() {
        return services;
    }

    public Set<Receiving> receiving() {
        return receiving;
    }

    public boolean isStopped() {
        return stopped;
    }

    public void started() {
        stopped = false;
    }

    /** Stops the connection, and waits for the calls of listeners that the provider does not know. */
    public void stop() throws JMSException {
        checkListenerMay("stop its own connection");
        stopped = true;
        target.stop();
        receiving.forEach(Receiving::awaitCall);
    }

    public void close() throws JMSException {
        checkListenerMay("close its own connection");
        stopped = true;
        try (target) {
            for (Receiving session : receiving) {
                session.stopReceiving();
            }
        } finally {
            // A caching factory's connection stays open, and a transaction may go on using its session.
            stopped = false;
        }
    }

    private void checkListenerMay(String action) throws JMSException {
        for (Receiving session : receiving) {
            if (session.isInListener()) {
                provider().checkListenerMayClose(action);
            }
        }
    }
}
