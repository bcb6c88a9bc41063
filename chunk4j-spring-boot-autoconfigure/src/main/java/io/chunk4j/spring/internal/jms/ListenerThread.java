package io.chunk4j.spring.internal.jms;

import io.chunk4j.internal.Threads;
import jakarta.jms.JMSException;
import jakarta.jms.MessageListener;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Calls a session's message listeners, one at a time, from a thread that polls. A provider's own delivery thread will
 * not do, since a session that has a listener may not also receive a payload's parts.
 */
final class ListenerThread {

    private static final Logger LOG = System.getLogger(ListenerThread.class.getName());
    private static final ThreadFactory THREADS = Threads.named("jms-listener");
    private static final long POLL_MILLIS = 200;

    private final Map<ChunkingConsumer, MessageListener> listeners = new ConcurrentHashMap<>();
    private final ReentrantLock delivering = new ReentrantLock(true);
    private boolean running;

    @Nullable
    MessageListener get(ChunkingConsumer consumer) {
        return listeners.get(consumer);
    }

    /** Sets a listener, or removes it and waits for a call in progress, as closing a consumer must. */
    void set(ChunkingConsumer consumer, @Nullable MessageListener listener) {
        if (listener == null && listeners.remove(consumer) == null) {
            return;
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

    /** Waits for a call in progress, as stopping a connection must. */
    @SuppressWarnings("LockNotBeforeTry") // Getting the lock is all there is to do.
    void awaitCall() {
        delivering.lock();
        delivering.unlock();
    }

    void stop() {
        listeners.keySet().forEach(consumer -> set(consumer, null));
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
                listeners.forEach(this::deliver);
            } finally {
                delivering.unlock();
            }
        }
    }

    private void deliver(ChunkingConsumer consumer, MessageListener listener) {
        try {
            consumer.push(listener, listeners.size() == 1 ? POLL_MILLIS : 1);
        } catch (jakarta.jms.IllegalStateException e) {
            LOG.log(Level.DEBUG, "A listener's consumer is closed", e);
            listeners.remove(consumer);
        } catch (JMSException e) {
            LOG.log(Level.WARNING, "Could not receive for a message listener; it will be tried again", e);
            LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
        } catch (RuntimeException | Error e) {
            LOG.log(Level.WARNING, "A message listener failed", e);
        }
    }
}
