package io.chunk4j.sqs.internal.client;

import io.chunk4j.ChunkException;
import io.chunk4j.aws.internal.Futures;
import io.chunk4j.internal.Threads;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * The threads on which chopping, stitching and store calls run, so that the SDK's own threads never do: a bounded pool of
 * senders, workers as needed, and one timer that must never block. Any thread may call it, and it holds no lock.
 */
public final class SqsThreads implements AutoCloseable {

    private final ExecutorService workers = Executors.newCachedThreadPool(Threads.named("sqs"));
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(Threads.named("sqs-timer"));
    private final ThreadPoolExecutor senders;
    private final Map<Object, CompletableFuture<?>> sends = new ConcurrentHashMap<>();

    /** Each sender holds a copy of its payload, so there are no more of them than can have a request in flight. */
    public SqsThreads(int maxSenders) {
        senders = new ThreadPoolExecutor(
                maxSenders, maxSenders, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(), Threads.named("sqs-send"));
        senders.allowCoreThreadTimeOut(true);
    }

    public Executor workers() {
        return workers;
    }

    public ScheduledExecutorService timer() {
        return timer;
    }

    /** Runs a send that blocks: on the caller's thread for the sync client, and otherwise on a sender. */
    public <T> CompletableFuture<T> sending(SqsPort port, Supplier<T> send) {
        if (port.blocks()) {
            return CompletableFuture.supplyAsync(send, Runnable::run);
        }
        try {
            CompletableFuture<T> sent = CompletableFuture.supplyAsync(send, senders);
            Object ticket = new Object();
            sends.put(ticket, sent);
            Futures.then(sent, (result, failure) -> sends.remove(ticket));
            // The caller's continuation may wait for another send, so it must not keep a sender.
            return sent.whenCompleteAsync((result, failure) -> {}, workers);
        } catch (RejectedExecutionException e) {
            return CompletableFuture.failedFuture(
                    new ChunkException("The message was not sent: chunk4j has been shut down", e));
        }
    }

    @Override
    public void close() {
        Threads.stop(timer, Duration.ofSeconds(1));
        Threads.stop(senders, Duration.ofSeconds(20));
        sends.values()
                .forEach(send -> send.completeExceptionally(
                        new ChunkException("The send did not finish: chunk4j has been shut down")));
        Threads.stop(workers, Duration.ofSeconds(2));
    }
}
