package io.chunk4j.internal.runtime;

import io.chunk4j.DropCause;
import io.chunk4j.wire.PayloadInfo;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Something that a transport reports about chunks and payloads. Messages that were never chopped cause none. */
public sealed interface Occurrence {

    Place place();

    /** All chunks of a payload were sent, with {@code wireBytes} in their bodies. */
    record Sent(Place place, PayloadInfo payload, long wireBytes) implements Occurrence {}

    /** A sound chunk arrived, with {@code wireBytes} in its body. */
    record ChunkReceived(Place place, PayloadInfo payload, int index, long wireBytes) implements Occurrence {}

    /** A chunk arrived that was already there, or whose payload is finished. */
    record Duplicate(Place place, UUID payloadId) implements Occurrence {}

    /** A payload is whole and verified, {@code time} after its first chunk arrived here. */
    record Stitched(Place place, PayloadInfo payload, Duration time) implements Occurrence {}

    /** An unfinished payload was handed back to the broker. */
    record GivenUp(Place place, UUID payloadId, DropCause cause, List<Integer> missingIndexes) implements Occurrence {}

    /** A chunk or payload was refused and left for the dead-letter queue. The id is null if it could not be read. */
    record Corrupt(Place place, @Nullable UUID payloadId, String reason) implements Occurrence {}
}
