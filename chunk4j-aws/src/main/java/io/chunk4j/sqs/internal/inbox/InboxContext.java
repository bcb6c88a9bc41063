package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.settings.Limits;
import io.chunk4j.sqs.internal.client.QueueAddress;
import java.time.Duration;
import java.time.Instant;

/**
 * What the rules of one inbox share.
 *
 * @param self names this inbox in trails and notes, as eight hexadecimal digits
 */
record InboxContext(
        QueueAddress queue,
        ChunkRuntime runtime,
        String self,
        PendingPayloads payloads,
        DeliveryQueue deliveries,
        CallerActivity callers,
        Traffic traffic) {

    Instant now() {
        return runtime.clock().instant();
    }

    Limits limits() {
        return runtime.limits();
    }

    /** Tells whether at least so much time has passed since a moment. */
    boolean passed(Duration time, Instant since) {
        return !since.isAfter(now().minus(time));
    }
}
