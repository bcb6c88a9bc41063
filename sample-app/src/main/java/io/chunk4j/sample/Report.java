package io.chunk4j.sample;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * How a transfer stands, as the page and curl get it. Sizes are in bytes.
 *
 * @param chunks 0 until all are sent, and for a message that fits
 * @param deliveries the number of times that the listener was called
 */
record Report(
        UUID id,
        String name,
        Route route,
        Status status,
        long size,
        long wireSize,
        long chunks,
        long chunksArrived,
        int deliveries,
        long millis,
        String sentSha256,
        @Nullable String receivedSha256,
        @Nullable String error) {

    enum Status {
        UNDER_WAY,
        MATCH,
        MISMATCH,
        FAILED
    }
}
