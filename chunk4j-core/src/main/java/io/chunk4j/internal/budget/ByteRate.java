package io.chunk4j.internal.budget;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;

/** Paces traffic to a number of bytes per second, with a burst of at most one second's worth. */
public final class ByteRate {

    private static final Duration BURST = Duration.ofSeconds(1);

    private final long bytesPerSecond;
    private final Clock clock;
    private Instant paidUntil = Instant.MIN;
    private Instant lastCharge = Instant.MIN;

    /** Creates a pace; 0 bytes per second means no limit. */
    public ByteRate(long bytesPerSecond, Clock clock) {
        this.bytesPerSecond = bytesPerSecond;
        this.clock = clock;
    }

    public boolean isLimited() {
        return bytesPerSecond > 0;
    }

    /** Counts bytes, and returns how long to wait until the rate allows them. Counting 0 bytes only asks. */
    public Duration charge(long bytes) {
        if (!isLimited()) {
            return Duration.ZERO;
        }
        synchronized (this) {
            Instant now = clock.instant();
            if (now.isBefore(lastCharge)) {
                // The clock was set back, which must not stop traffic for that long.
                paidUntil = paidUntil.minus(Duration.between(now, lastCharge));
            }
            lastCharge = now;
            Instant earliest = now.minus(BURST);
            paidUntil = (paidUntil.isBefore(earliest) ? earliest : paidUntil)
                    .plusNanos((long) (bytes * 1e9 / bytesPerSecond));
            return paidUntil.isAfter(now) ? Duration.between(now, paidUntil) : Duration.ZERO;
        }
    }

    /** Counts bytes and sleeps until the rate allows them. */
    public void pace(long bytes) throws InterruptedException {
        TimeUnit.NANOSECONDS.sleep(charge(bytes).toNanos());
    }
}
