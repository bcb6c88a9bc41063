package io.chunk4j.internal.budget;

import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Counts bytes in use against a limit, first come first served. One reservation is always granted, however large, so that
 * nothing waits for ever. Any thread may call it; one lock guards it, under which only {@code reserve}'s check is called.
 */
public final class Budget {

    private static final long CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private static final long FIRST_RECLAIM_PAUSE = TimeUnit.SECONDS.toNanos(2);
    private static final long LAST_RECLAIM_PAUSE = TimeUnit.MINUTES.toNanos(2);

    private final long limit;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition freed = lock.newCondition();
    private final Deque<Object> waiting = new ArrayDeque<>();
    private final Map<Reservation, WeakReference<?>> watched = new HashMap<>();
    private long used;
    private long reclaimAt = System.nanoTime();
    private long reclaimPause = FIRST_RECLAIM_PAUSE;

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

    /**
     * Reserves bytes without waiting. A caller that is refused keeps a place in line, so that smaller ones cannot overtake
     * it, until it succeeds or calls {@link #leaveLine}.
     */
    public @Nullable Reservation tryReserve(long bytes, Object caller) {
        lock.lock();
        try {
            if (!waiting.contains(caller)) {
                waiting.add(caller);
            }
            if (!caller.equals(waiting.peek()) || !fits(bytes)) {
                return null;
            }
            leaveLine(caller);
            return take(bytes);
        } finally {
            lock.unlock();
        }
    }

    public void leaveLine(Object caller) {
        lock.lock();
        try {
            waiting.remove(caller);
            freed.signalAll();
        } finally {
            lock.unlock();
        }
    }

    /**
     * Runs the garbage collector, as the JDK does for direct buffers, if that could end {@linkplain Reservation#closeWith
     * watched} reservations. It does so ever more rarely while it ends none. The caller must hold no lock.
     */
    public void reclaim() {
        lock.lock();
        try {
            if (watched.isEmpty() || System.nanoTime() - reclaimAt < 0) {
                return;
            }
            reclaimAt = System.nanoTime() + reclaimPause;
            reclaimPause = Math.min(2 * reclaimPause, LAST_RECLAIM_PAUSE);
        } finally {
            lock.unlock();
        }
        System.gc();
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
        List<Reservation> unreachable = watched.entrySet().stream()
                .filter(entry -> entry.getValue().refersTo(null))
                .map(Map.Entry::getKey)
                .toList();
        if (!unreachable.isEmpty()) {
            unreachable.forEach(Reservation::close);
            reclaimPause = FIRST_RECLAIM_PAUSE;
        }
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

        /** Also gives the bytes back once nothing refers to {@code data}, for a holder that never says when it is done. */
        public void closeWith(Object data) {
            lock.lock();
            try {
                if (bytes > 0) {
                    watched.put(this, new WeakReference<>(data));
                }
            } finally {
                lock.unlock();
            }
        }

        @Override
        public void close() {
            lock.lock();
            try {
                watched.remove(this);
                used -= bytes;
                bytes = 0;
                freed.signalAll();
            } finally {
                lock.unlock();
            }
        }
    }
}
