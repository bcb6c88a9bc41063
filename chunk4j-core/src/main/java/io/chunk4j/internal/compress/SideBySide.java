package io.chunk4j.internal.compress;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Shares tasks between the calling thread and the common pool. The caller runs every task that no other thread has begun,
 * so it never waits for the pool to come free. A parallel stream does, on Java 17, when it has several callers at once.
 */
final class SideBySide {

    /** With the caller, this bounds the {@link Scratch} arrays of a payload on a machine with many cores. */
    private static final int MAX_POOL_THREADS = 3;

    private SideBySide() {}

    /** Returns the results for the indexes below {@code count}, in order. It returns or throws once all tasks have ended. */
    static <T> List<T> map(int count, IntFunction<T> task) {
        List<T> results = new ArrayList<>(Collections.nCopies(count, null));
        AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
        Semaphore ended = new Semaphore(0);
        Queue<Runnable> unbegun = new ConcurrentLinkedQueue<>();
        for (int i = 0; i < count; i++) {
            int index = i;
            unbegun.add(() -> {
                try {
                    results.set(index, task.apply(index));
                } catch (RuntimeException | Error e) {
                    failure.compareAndSet(null, e);
                } finally {
                    ended.release();
                }
            });
        }
        askForHelp(unbegun, Math.min(count - 1, MAX_POOL_THREADS));
        runAll(unbegun);
        ended.acquireUninterruptibly(count);
        if (failure.get() instanceof RuntimeException e) {
            throw e;
        }
        if (failure.get() instanceof Error e) {
            throw e;
        }
        return results;
    }

    /** A request that the pool gets to late holds only an empty queue, and a pool with a backlog gets no more of them. */
    private static void askForHelp(Queue<Runnable> unbegun, int wanted) {
        if (wanted > 0) {
            ForkJoinPool pool = ForkJoinPool.commonPool();
            for (int i = Math.min(wanted, pool.getParallelism() - pool.getQueuedSubmissionCount()); i > 0; i--) {
                pool.execute(() -> runAll(unbegun));
            }
        }
    }

    private static void runAll(Queue<Runnable> unbegun) {
        for (Runnable next = unbegun.poll(); next != null; next = unbegun.poll()) {
            next.run();
        }
    }
}
