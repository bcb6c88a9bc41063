package io.chunk4j.internal.budget;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Counts bytes in use against a limit. One reservation is always granted, however large, so that nothing waits for ever. */
public final class Budget {

    private static final long CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private final long limit;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition freed = lock.newCondition();
    private final Deque<Object> waiting = new ArrayDeque<>();
    private long used;

    public Budget(long limit) {
        this.limit = limit;
    }

    /** Reserves bytes if they are free now and nobody is waiting for them. */
    public @Nullable Reservation tryReserve(long bytes) {
        lock.lock();
        try {
            return waiting.isEmpty() && fits(bytes) ? take(bytes) : null;
        } finally {
            lock.unlock();
        }
    }

    /** Reserves bytes, first come first served; returns null if they do not come free in time. */
    public @Nullable Reservation reserve(long bytes, Duration timeout) throws InterruptedException {
        return reserve(bytes, timeout, () -> {});
    }

    /**
     * Reserves bytes in the same way, and keeps its place while it runs a check a few times a second.
     *
     * @param check must not block, and ends the wait by throwing
     */
    public @Nullable Reservation reserve(long bytes, Duration timeout, Runnable check) throws InterruptedException {
        Object turn = new Object();
        lock.lock();
        try {
            waiting.add(turn);
            long start = System.nanoTime();
            while (!turn.equals(waiting.peek()) || !fits(bytes)) {
                long left = TimeUnit.NANOSECONDS.convert(timeout) - (System.nanoTime() - start);
                if (left <= 0) {
                    return null;
                }
                check.run();
                freed.awaitNanos(Math.min(left, CHECK_NANOS));
            }
            return take(bytes);
        } finally {
            waiting.remove(turn);
            freed.signalAll();
            lock.unlock();
        }
    }

    public long limit() {
        return limit;
    }

    public long used() {
        lock.lock();
        try {
            return used;
        } finally {
            lock.unlock();
        }
    }

    private boolean fits(long bytes) {
        return used == 0 || bytes <= limit - used;
    }

    private Reservation take(long bytes) {
        used += bytes;
        return new Reservation(bytes);
    }

    /** Bytes taken from the budget. Closing it gives them back, once. */
    public final class Reservation implements AutoCloseable {

        private long bytes;

        private Reservation(long bytes) {
            this.bytes = bytes;
        }

        @Override
        public void close() {
            lock.lock();
            try {
                used -= bytes;
                bytes = 0;
                freed.signalAll();
            } finally {
                lock.unlock();
            }
        }
    }
}
