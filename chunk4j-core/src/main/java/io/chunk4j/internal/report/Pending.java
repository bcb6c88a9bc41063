package io.chunk4j.internal.report;

import io.chunk4j.wire.PayloadInfo;
import java.time.Instant;
import java.util.List;

/**
 * A payload that has begun to arrive and is not yet delivered.
 *
 * @param heldBytes the bytes of its chunks that this instance holds
 */
public record Pending(
        DestinationId destinationId,
        PayloadInfo payload,
        Instant since,
        List<Integer> missingIndexes,
        long heldBytes) {}
