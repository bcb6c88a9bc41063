package io.chunk4j.internal.runtime;

import io.chunk4j.wire.PayloadInfo;
import java.time.Instant;
import java.util.List;

/**
 * A payload that has begun to arrive and is not yet delivered.
 *
 * @param heldBytes the bytes of its chunks that this instance holds
 */
public record Pending(Place place, PayloadInfo payload, Instant since, List<Integer> missingIndexes, long heldBytes) {}
