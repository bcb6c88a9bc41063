package io.chunk4j.jms.internal.stitch;

import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;

/**
 * Tells every instance, through the shared store, that a queue's parts do not reach the consumers of their heads. It is
 * the finished id of a made-up payload for each period of time, so it needs nothing new of a store and ends by itself.
 * Any thread may call it, and it has no lock: a race costs one more call to the store.
 */
final class CollectSignal {

    /** A signal lasts for the rest of its period and all of the next, which also covers clocks that differ. */
    static final Duration PERIOD = Duration.ofMinutes(5);

    static final Duration POLL = Duration.ofMillis(500);

    private final String name;
    private final Clock clock;
    private volatile long raisedIn = Long.MIN_VALUE;
    private volatile long seenIn = Long.MIN_VALUE;
    private volatile Instant lastPoll = Instant.MIN;

    CollectSignal(String queue, Clock clock) {
        this.name = "collect:" + queue;
        this.clock = clock;
    }

    void raise(ChunkStore store) {
        long period = period();
        if (raisedIn != period) {
            store.finish(keyOf(period));
            store.finish(keyOf(period + 1));
            raisedIn = period;
            seenIn = period;
        }
    }

    /** The queue's consumers share one question to the store in each half of a {@link #POLL}. */
    boolean isRaised(ChunkStore store) {
        long period = period();
        Instant now = clock.instant();
        if (seenIn != period && Duration.between(lastPoll, now).abs().compareTo(POLL.dividedBy(2)) >= 0) {
            lastPoll = now;
            if (store.isFinished(keyOf(period))) {
                seenIn = period;
            }
        }
        return seenIn == period;
    }

    private long period() {
        return clock.millis() / PERIOD.toMillis();
    }

    private PayloadKey keyOf(long period) {
        return new PayloadKey(name, new UUID(0, period));
    }
}
