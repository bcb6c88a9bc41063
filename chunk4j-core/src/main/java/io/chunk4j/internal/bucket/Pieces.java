package io.chunk4j.internal.bucket;

import io.chunk4j.ChunkException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** The pieces of one transfer that are under way on a pool, oldest first. The transfer's own thread uses it. */
final class Pieces<T> {
    private final Executor pool;
    private final Deque<CompletableFuture<T>> open = new ArrayDeque<>();
    private final AtomicBoolean givenUp = new AtomicBoolean();

    Pieces(Executor pool) {
        this.pool = pool;
    }

    void start(Supplier<T> piece) {
        try {
            open.add(CompletableFuture.supplyAsync(
                    () -> {
                        if (givenUp.get()) {
                            throw new CancellationException();
                        }
                        return piece.get();
                    },
                    pool));
        } catch (RejectedExecutionException e) {
            throw new ChunkException("The transfer did not finish: chunk4j has been shut down", e);
        }
    }

    int count() {
        return open.size();
    }

    /** Waits for the oldest piece, and returns its result or throws its failure. */
    T next() {
        try {
            T result = open.element().get();
            open.remove();
            return result;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new ChunkException("The transfer was interrupted", e);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof ChunkException own
                    ? own
                    : new ChunkException("The transfer failed: " + e.getCause(), e.getCause());
        }
    }

    /** Starts no more pieces, and waits for those in progress, which still use their arrays and their upload. */
    void giveUp() {
        givenUp.set(true);
        open.forEach(piece -> piece.handle((result, failure) -> true).join());
        open.clear();
    }
}
