package io.chunk4j.internal;

import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Makes and stops chunk4j's threads. They are daemons, and their names begin with "chunk4j-". */
public final class Threads {

    private Threads() {}

    public static ThreadFactory named(String job) {
        AtomicInteger count = new AtomicInteger();
        return task -> {
            Thread thread = new Thread(task, "chunk4j-" + job + "-" + count.incrementAndGet());
            thread.setDaemon(true);
            // A pool's thread would otherwise inherit the loader of whichever thread first needed it.
            thread.setContextClassLoader(Threads.class.getClassLoader());
            return thread;
        };
    }

    /** Lets the tasks in hand finish within {@code grace}, then interrupts them. */
    public static void stop(ExecutorService executor, Duration grace) {
        executor.shutdown();
        try {
            if (!executor.awaitTermination(grace.toMillis(), TimeUnit.MILLISECONDS)) {
                executor.shutdownNow();
                executor.awaitTermination(2, TimeUnit.SECONDS);
            }
        } catch (InterruptedException e) {
            executor.shutdownNow();
            Thread.currentThread().interrupt();
        }
    }
}
