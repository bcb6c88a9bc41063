package io.chunk4j.internal.report;

import io.chunk4j.DropCause;
import io.chunk4j.internal.format.Manifest;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Something that a transport reports about chunks and payloads. Messages that were never chopped cause none. */
public sealed interface TransportEvent {

    DestinationId destinationId();

    /** All chunks of a payload were sent, with {@code wireBytes} in their bodies. */
    record Sent(DestinationId destinationId, Manifest payload, long wireBytes) implements TransportEvent {}

    /** A sound chunk arrived, with {@code wireBytes} in its body. */
    record ChunkReceived(DestinationId destinationId, Manifest payload, int index, long wireBytes)
            implements TransportEvent {}

    /** A chunk arrived that was already there, or whose payload is finished. */
    record Duplicate(DestinationId destinationId, UUID payloadId) implements TransportEvent {}

    /** A part went back to its queue, for another instance or for later: released, or sent again and deleted. */
    record PartPassed(DestinationId destinationId, UUID payloadId, boolean sentAgain) implements TransportEvent {}

    /** A request to a bucket failed, after the client's own retries. */
    record BucketFailed(DestinationId destinationId) implements TransportEvent {}

    /** A note was sent that asks other instances for parts. */
    record NoteSent(DestinationId destinationId) implements TransportEvent {}

    /** A payload is whole and verified, {@code time} after its first chunk arrived here. */
    record Stitched(DestinationId destinationId, Manifest payload, Duration time) implements TransportEvent {}

    /**
     * An unfinished payload was handed back to the broker.
     *
     * @param reason says which limit was reached, by its property
     */
    record GivenUp(
            DestinationId destinationId, UUID payloadId, DropCause cause, List<Integer> missingIndexes, String reason)
            implements TransportEvent {

        /** Creates the event for the limit that all transports have for this cause. */
        public GivenUp(DestinationId destinationId, UUID payloadId, DropCause cause, List<Integer> missingIndexes) {
            this(destinationId, payloadId, cause, missingIndexes, explain(cause));
        }

        /** Returns the same event with another reason. */
        public GivenUp because(String other) {
            return new GivenUp(destinationId, payloadId, cause, missingIndexes, other);
        }

        private static String explain(DropCause cause) {
            return switch (cause) {
                case TIMED_OUT -> "it was not complete within chunk4j.stitch.max-time";
                case TOO_MANY_GROUPS -> "more payloads are pending than chunk4j.stitch.max-pending-payloads";
                case NO_SPACE -> "there is no room for it within chunk4j.stitch.max-memory and chunk4j.stitch.max-disk";
                case TOO_LARGE -> "it is larger than chunk4j.max-payload-size, or than a third of the heap";
            };
        }
    }

    /** A chunk or payload was refused and left for the dead-letter queue. The id is null if it could not be read. */
    record Corrupt(DestinationId destinationId, @Nullable UUID payloadId, String reason) implements TransportEvent {}
}
