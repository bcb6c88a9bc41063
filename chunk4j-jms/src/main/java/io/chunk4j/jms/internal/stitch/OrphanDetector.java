package io.chunk4j.jms.internal.stitch;

import io.chunk4j.internal.Bounded;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decides which of a queue's parts have lost their head. No consumer selects those, so they would stay for ever, and
 * enough of them hide the messages behind them. Consumers' threads call it, and its monitor guards it.
 *
 * <p>A head that another consumer has prefetched cannot be seen, so it takes evidence: either the head was refused here
 * and has stopped coming back, or the payload has been the queue's oldest for a long time.
 */
final class OrphanDetector {

    private static final int MAX_SUSPECTS = 1000;
    private static final int LOOKS_PER_TIMEOUT = 4;

    private final Duration afterRefusal;
    private final Duration timeout;
    private final Map<String, Instant> dueByPayload = new LinkedHashMap<>();
    private Instant nextLook;
    private @Nullable String oldest;
    private Instant oldestSince = Instant.MIN;
    private @Nullable String lastSwept;

    /** The first look comes late, so that a short-lived application never browses. */
    OrphanDetector(Duration afterRefusal, Duration timeout, Instant now) {
        this.nextLook = now.plus(timeout.dividedBy(LOOKS_PER_TIMEOUT));
        this.afterRefusal = afterRefusal;
        this.timeout = timeout;
    }

    /** Notes that a payload's head was refused, and so may soon be dead-lettered. */
    synchronized void suspect(String payloadId, Instant now) {
        dueByPayload.put(payloadId, now.plus(afterRefusal));
        Bounded.dropEldest(dueByPayload.keySet(), MAX_SUSPECTS);
    }

    /** Notes that a payload has a head after all, or has no parts left. Tells whether it was suspected. */
    synchronized boolean acquit(String payloadId) {
        return dueByPayload.remove(payloadId) != null;
    }

    /** Tells whether sweeping a payload's parts has only just begun. */
    synchronized boolean isNews(String payloadId) {
        boolean news = !payloadId.equals(lastSwept);
        lastSwept = payloadId;
        return news;
    }

    /** Tells whether it is time to look for the oldest part. It says so once. */
    synchronized boolean shouldLook(Instant now) {
        if (now.isBefore(nextLook)) {
            return false;
        }
        nextLook = now.plus(timeout.dividedBy(LOOKS_PER_TIMEOUT));
        return true;
    }

    /** Notes the payload of the queue's oldest part, or null if there are no parts. */
    synchronized void sawOldest(@Nullable String payloadId, Instant now) {
        if (payloadId == null || !payloadId.equals(oldest)) {
            oldest = payloadId;
            oldestSince = now;
        } else if (!now.isBefore(oldestSince.plus(timeout))) {
            dueByPayload.putIfAbsent(payloadId, now);
        }
    }

    /** Returns a payload whose parts are to be dead-lettered, unless its head can be seen. */
    synchronized Optional<String> due(Instant now) {
        return dueByPayload.entrySet().stream()
                .filter(entry -> !entry.getValue().isAfter(now))
                .map(Map.Entry::getKey)
                .findFirst();
    }
}
