package io.chunk4j.jms.internal.proxy;

import io.chunk4j.internal.Threads;
import io.chunk4j.jms.internal.message.AutoAcknowledgedMessage;
import io.chunk4j.jms.internal.message.StitchedMessage;
import io.chunk4j.jms.internal.provider.ProxyHandler;
import io.chunk4j.jms.internal.session.AcknowledgeMode;
import io.chunk4j.jms.internal.session.ConnectionState;
import io.chunk4j.jms.internal.session.SessionState;
import io.chunk4j.jms.internal.session.UnitOfWork;
import io.chunk4j.jms.internal.stitch.WholeMessages;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageListener;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One session's consumers, and the thread that calls their listeners, one at a time. It polls: a provider's own delivery
 * thread will not do, since a session that has a listener may not also receive a payload's parts.
 *
 * <p>That thread holds {@code delivering} around each receive and call. Other threads take it to wait for a call.
 */
final class SessionConsumers implements ConnectionState.Receiving {

    private static final Logger LOG = System.getLogger(SessionConsumers.class.getName());
    private static final ThreadFactory THREADS = Threads.named("jms-listener");
    private static final long POLL_MILLIS = 200;

    private final SessionState session;
    private final UnitOfWork work;
    private final List<WholeMessages> consumers = new CopyOnWriteArrayList<>();
    private final Map<WholeMessages, MessageListener> listeners = new ConcurrentHashMap<>();
    private final ReentrantLock delivering = new ReentrantLock(true);

    private volatile boolean sparesSoundMessages;

    // Changed under delivering.
    private boolean running;
    private volatile @Nullable Call call;

    private record Call(WholeMessages consumer, Message received) {}

    SessionConsumers(SessionState session) {
        this.session = session;
        this.work = session.work();
    }

    void add(WholeMessages consumer) {
        consumers.add(consumer);
        session.connection().receiving().add(this);
    }

    void close(WholeMessages consumer) throws JMSException {
        setListener(consumer, null);
        settleCallIn(consumer);
        consumers.remove(consumer);
        consumer.close();
    }

    @Nullable
    MessageListener listenerOf(WholeMessages consumer) {
        return listeners.get(consumer);
    }

    /** Sets a listener, or removes it and waits for a call in progress, as closing a consumer must. */
    void setListener(WholeMessages consumer, @Nullable MessageListener listener) {
        if (listener == null && listeners.remove(consumer) == null) {
            // The listener may have removed itself, and still be running.
            Call current = call;
            if (current == null || !current.consumer().equals(consumer)) {
                return;
            }
        }
        delivering.lock();
        try {
            if (listener != null) {
                listeners.put(consumer, listener);
                start();
            }
        } finally {
            delivering.unlock();
        }
    }

    /** Throws as the provider would if the caller may not receive from a consumer, because of a listener. */
    void checkMayReceive(WholeMessages consumer) throws JMSException {
        if (!listeners.isEmpty()) {
            session.connection().provider().checkMayReceive(listeners.containsKey(consumer));
        }
    }

    /** Has every recovery prepared, for a session in whose mode chunk4j had a say. */
    void spareSoundMessages() {
        sparesSoundMessages = true;
    }

    /** Makes sure that recovering chunks does not count against the sound message that waits behind them. */
    void prepareToRecover() throws JMSException {
        if ((work.hasChunks() || sparesSoundMessages)
                && !work.isTransacted()
                && session.connection().provider().chargesPrefetched()) {
            for (WholeMessages consumer : consumers) {
                consumer.source().returnPrefetched();
            }
        }
    }

    @Override
    public boolean isInListener() {
        return delivering.isHeldByCurrentThread() && call != null;
    }

    @Override
    @SuppressWarnings("LockNotBeforeTry") // Getting the lock is all there is to do.
    public void awaitCall() {
        delivering.lock();
        delivering.unlock();
    }

    @Override
    public void stopReceiving() throws JMSException {
        session.connection().receiving().remove(this);
        for (WholeMessages consumer : consumers) {
            setListener(consumer, null);
            settleCallIn(consumer);
            consumer.release();
        }
        consumers.clear();
        work.held().releaseHeap();
    }

    /** A listener that closes its own consumer does so before its message could be acknowledged. */
    private void settleCallIn(WholeMessages closing) throws JMSException {
        Call current = delivering.isHeldByCurrentThread() ? call : null;
        if (current != null && current.consumer().equals(closing) && work.mode() == AcknowledgeMode.FOR_CALLER) {
            if (session.connection().provider().acknowledgesAfterClose()) {
                work.listenerReturned(current.received());
            } else {
                work.abandon();
            }
        }
    }

    private void start() {
        if (!running) {
            running = true;
            Thread thread = THREADS.newThread(this::run);
            thread.setContextClassLoader(Thread.currentThread().getContextClassLoader());
            thread.start();
        }
    }

    private void run() {
        while (true) {
            delivering.lock();
            try {
                if (listeners.isEmpty()) {
                    running = false;
                    return;
                }
                listeners.forEach(this::poll);
            } finally {
                delivering.unlock();
            }
        }
    }

    private void poll(WholeMessages consumer, MessageListener listener) {
        try {
            Message message = consumer.next(listeners.size() == 1 ? POLL_MILLIS : 1);
            if (message != null) {
                call(consumer, listener, message);
            }
        } catch (jakarta.jms.IllegalStateException e) {
            LOG.log(Level.DEBUG, "A listener's consumer is closed", e);
            listeners.remove(consumer);
        } catch (JMSException e) {
            LOG.log(Level.WARNING, "Could not receive for a message listener; it will be tried again", e);
            LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
        } catch (RuntimeException | Error e) {
            LOG.log(Level.WARNING, "A message listener failed", e);
        } finally {
            call = null;
        }
    }

    private void call(WholeMessages consumer, MessageListener listener, Message message) throws JMSException {
        Message received = StitchedMessage.receivedAs(message);
        work.markUsed();
        call = new Call(consumer, received);
        try {
            listener.onMessage(forCaller(message));
        } catch (RuntimeException | Error e) {
            if (work.mode() == AcknowledgeMode.FOR_CALLER) {
                prepareToRecover();
                work.handBack();
            }
            throw e;
        }
        work.listenerReturned(received);
    }

    /** Returns a received message as the caller is to see it. */
    Message forCaller(Message message) {
        return work.mode() == AcknowledgeMode.FOR_CALLER && ProxyHandler.behind(message, StitchedMessage.class) == null
                ? AutoAcknowledgedMessage.wrap(message)
                : message;
    }
}
