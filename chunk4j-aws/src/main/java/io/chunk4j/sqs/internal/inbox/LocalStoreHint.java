package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.settings.Limits;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicBoolean;

/** Says once that several instances need a shared store, when payloads stall the way that they then do. */
public final class LocalStoreHint {

    private static final Logger LOG = System.getLogger(LocalStoreHint.class.getName());
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final AtomicBoolean given = new AtomicBoolean();

    public void consider(PendingPayloads ledger, DestinationId destinationId, Limits limits, Instant now) {
        if (ledger.isDurable() || given.get()) {
            return;
        }
        Duration half = limits.maxStitchTime().dividedBy(2);
        Instant stalledBefore = now.minus(half.compareTo(PATIENCE) < 0 ? half : PATIENCE);
        boolean stalled = ledger.all().stream()
                .anyMatch(payload -> payload.awaitsParts() && payload.lastProgress.isBefore(stalledBefore));
        if (stalled && !given.getAndSet(true)) {
            LOG.log(
                    Level.WARNING,
                    "A payload on " + destinationId
                            + " is waiting for parts that do not come. If more than one instance consumes this queue, each is holding some of them: set chunk4j.store.type to jdbc or redis. Nothing is deleted meanwhile.");
        }
    }
}
