package io.chunk4j.internal.bucket;

import io.chunk4j.internal.Texts;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/**
 * Keeps consumers from calling a bucket that is down, since each call could take the client's whole timeout. After a failure
 * the pool tries the bucket until it answers. Any thread may call it, and it has no lock.
 */
final class Outages {
    private static final Logger LOG = System.getLogger("io.chunk4j");
    private static final long FIRST_PAUSE_MILLIS = 250;
    private static final long LONGEST_PAUSE_MILLIS = 2000;

    private final Map<String, Instant> since = new ConcurrentHashMap<>();
    private final Executor pool;
    private final Clock clock;

    Outages(Executor pool, Clock clock) {
        this.pool = pool;
        this.clock = clock;
    }

    Optional<Duration> downFor(String bucket) {
        return Optional.ofNullable(since.get(bucket)).map(start -> Duration.between(start, clock.instant()));
    }

    /** Notes a failure. The probe throws {@link BucketDownException} for as long as the outage lasts. */
    void failed(String bucket, BucketDownException failure, Runnable probe) {
        if (since.putIfAbsent(bucket, clock.instant()) == null) {
            LOG.log(
                    Level.WARNING,
                    "The bucket " + Texts.quote(bucket) + " is failing, so messages that need it wait for it. "
                            + failure.getMessage());
            probeAfter(FIRST_PAUSE_MILLIS, bucket, probe);
        }
    }

    private void probeAfter(long millis, String bucket, Runnable probe) {
        CompletableFuture.delayedExecutor(millis, TimeUnit.MILLISECONDS, pool).execute(() -> {
            try {
                probe.run();
            } catch (BucketDownException e) {
                probeAfter(Math.min(LONGEST_PAUSE_MILLIS, 2 * millis), bucket, probe);
                return;
            } catch (RuntimeException | Error e) {
                LOG.log(Level.DEBUG, "The bucket answers again, though not with the object", e);
            }
            since.remove(bucket);
        });
    }
}
