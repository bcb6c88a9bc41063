package io.chunk4j.aws.internal;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import software.amazon.awssdk.awscore.exception.AwsServiceException;

/**
 * Repeats a request for as long as AWS throttles it, up to a time. The SDK's own retries end within a few seconds. An
 * instance serves one request, whose attempts follow one another, so it needs no lock.
 */
public final class Backoff {
    /** How long one request of a send is repeated. Failing sooner would waste the parts already sent. */
    public static final Duration SEND_PATIENCE = Duration.ofSeconds(30);

    private static final long FIRST_MILLIS = 100;
    private static final long LONGEST_MILLIS = 2000;

    private final long deadline;
    private long millis = FIRST_MILLIS;

    public Backoff(Duration patience) {
        deadline = System.nanoTime() + patience.toNanos();
    }

    /** Repeats a call that returns at once. Cancelling the result ends the repeats. */
    public <R> CompletableFuture<R> repeat(Supplier<CompletableFuture<R>> call) {
        CompletableFuture<R> result = new CompletableFuture<>();
        attempt(call, result);
        return result;
    }

    /** Repeats a call on this thread, and returns its result or throws its last failure. */
    public <R> R await(Supplier<CompletableFuture<R>> call) {
        while (true) {
            try {
                return Futures.await(call.get());
            } catch (RuntimeException e) {
                if (!shouldRepeat(e)) {
                    throw e;
                }
            }
            try {
                Thread.sleep(nextPause());
            } catch (InterruptedException e) {
                throw Futures.aborted(e);
            }
        }
    }

    private <R> void attempt(Supplier<CompletableFuture<R>> call, CompletableFuture<R> result) {
        if (result.isDone()) {
            return;
        }
        Futures.then(call.get(), (response, failure) -> {
            if (failure == null) {
                result.complete(response);
            } else if (shouldRepeat(failure)) {
                CompletableFuture.delayedExecutor(nextPause(), TimeUnit.MILLISECONDS)
                        .execute(() -> attempt(call, result));
            } else {
                result.completeExceptionally(failure);
            }
        });
    }

    /** KMS's throttling, on an encrypted queue or topic, has codes of its own that the SDK does not know. */
    public static boolean isThrottling(Throwable failure) {
        return Futures.cause(failure) instanceof AwsServiceException refusal
                && (refusal.isThrottlingException()
                        || (refusal.awsErrorDetails() != null
                                && String.valueOf(refusal.awsErrorDetails().errorCode())
                                        .contains("Throttl")));
    }

    private boolean shouldRepeat(Throwable failure) {
        return isThrottling(failure) && System.nanoTime() - deadline < 0;
    }

    private long nextPause() {
        long pause = ThreadLocalRandom.current().nextLong(millis / 2, millis);
        millis = Math.min(LONGEST_MILLIS, millis * 2);
        return pause;
    }
}
