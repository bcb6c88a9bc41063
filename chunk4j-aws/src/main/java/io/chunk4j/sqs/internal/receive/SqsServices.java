package io.chunk4j.sqs.internal.receive;

import io.chunk4j.aws.internal.Futures;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.client.QueueCatalog;
import io.chunk4j.sqs.internal.client.SqsThreads;
import io.chunk4j.sqs.internal.inbox.PartSpace;
import io.chunk4j.sqs.internal.inbox.WaitingShare;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** What the receivers of all queues share. */
record SqsServices(
        ChunkRuntime runtime, QueueCatalog catalog, PartSpace space, WaitingShare waiting, SqsThreads threads) {

    Instant now() {
        return runtime.clock().instant();
    }

    /** Runs a task on a worker, or returns false if chunk4j has shut down: whatever it concerned is still on the queue. */
    boolean inBackground(Runnable task) {
        try {
            threads.workers().execute(task);
            return true;
        } catch (RejectedExecutionException e) {
            return false;
        }
    }

    /** Goes on, on a worker, when a future ends. The result ends with the future that the next step returns, and never fails. */
    <T> CompletableFuture<Boolean> after(
            CompletableFuture<T> future, BiFunction<@Nullable T, @Nullable Throwable, CompletableFuture<?>> next) {
        CompletableFuture<Boolean> done = new CompletableFuture<>();
        Futures.then(future, (result, failure) -> {
            boolean started = inBackground(() -> {
                CompletableFuture<?> step = CompletableFuture.completedFuture(false);
                try {
                    step = next.apply(result, failure);
                } finally {
                    Futures.then(step, (ended, failed) -> done.complete(true));
                }
            });
            if (!started) {
                done.complete(false);
            }
        });
        return done;
    }
}
