package io.chunk4j.aws.internal;

import java.lang.System.Logger.Level;
import java.util.Collection;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.exception.AbortedException;
import software.amazon.awssdk.core.exception.SdkClientException;

/** Waits for futures and reads their failures the way that the SDK's sync client would. */
public final class Futures {

    private Futures() {}

    /** Returns the result, or throws the failure itself. An interrupt cancels the future. */
    public static <T> T await(CompletableFuture<T> future) {
        try {
            return future.get();
        } catch (InterruptedException e) {
            future.cancel(true);
            throw aborted(e);
        } catch (ExecutionException e) {
            Throwable cause = cause(e);
            if (cause instanceof Error error) {
                throw error;
            }
            throw cause instanceof RuntimeException unchecked
                    ? unchecked
                    : SdkClientException.create(cause.toString(), cause);
        }
    }

    public static RuntimeException aborted(InterruptedException e) {
        Thread.currentThread().interrupt();
        return AbortedException.create("Thread was interrupted", e);
    }

    public static Throwable cause(Throwable failure) {
        Throwable cause = failure;
        while ((cause instanceof CompletionException || cause instanceof ExecutionException)
                && cause.getCause() != null) {
            cause = cause.getCause();
        }
        return cause;
    }

    public static CompletableFuture<Void> all(Collection<? extends CompletableFuture<?>> futures) {
        return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
    }

    /** Makes the cancellation of a future cancel the one that it waits for, as the SDK's do, to abort the request. */
    public static void forwardCancel(CompletableFuture<?> derived, CompletableFuture<?> source) {
        if (!source.isDone()) {
            then(derived, (result, failure) -> {
                if (derived.isCancelled()) {
                    source.cancel(true);
                }
            });
        }
    }

    /** Starts an action when a future ends. Its own failure is logged, since nobody waits for it. */
    public static <T> void then(CompletableFuture<T> future, BiConsumer<@Nullable T, @Nullable Throwable> action) {
        var unused = future.handle((result, failure) -> {
            try {
                action.accept(result, failure == null ? null : cause(failure));
            } catch (RuntimeException e) {
                System.getLogger(Futures.class.getName()).log(Level.ERROR, "Unexpected failure after a call to AWS", e);
            }
            return null;
        });
    }
}
