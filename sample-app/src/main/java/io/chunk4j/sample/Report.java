package io.chunk4j.sample;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * How a transfer stands, as the page and curl get it. Sizes are in bytes.
 *
 * @param chunks 0 until all are sent, and for a message that fits
 * @param percent half for what the sender has read, and half for what the listener has
 * @param deliveries the number of times that the listener was called
 */
record Report(
        UUID id,
        String name,
        Route route,
        boolean encrypted,
        Status status,
        Way way,
        long size,
        long wireSize,
        long chunks,
        long chunksArrived,
        int percent,
        int deliveries,
        long millis,
        @Nullable String sentSha256,
        @Nullable String receivedSha256,
        @Nullable String error) {

    /** How it has travelled: untouched, compressed or encrypted in one message, chopped, or through the bucket. */
    enum Way {
        UNTOUCHED,
        ONE_MESSAGE,
        CHUNKS,
        OBJECT
    }

    enum Status {
        UNDER_WAY,
        MATCH,
        MISMATCH,
        FAILED
    }
}
