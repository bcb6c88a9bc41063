package io.chunk4j.internal.report;

import io.chunk4j.internal.format.Manifest;
import java.time.Instant;
import java.util.List;

/**
 * A payload that has begun to arrive and is not yet delivered.
 *
 * @param heldBytes the bytes of its chunks that this instance holds
 */
public record Pending(
        DestinationId destinationId, Manifest payload, Instant since, List<Integer> missingIndexes, long heldBytes) {}
