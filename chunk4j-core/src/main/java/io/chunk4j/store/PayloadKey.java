package io.chunk4j.store;

import static java.util.Objects.requireNonNull;

import io.chunk4j.internal.Texts;
import java.util.UUID;

/**
 * Names one payload at one destination. A payload that is fanned out to several destinations is stitched and finished
 * separately at each.
 *
 * @param destination any text, of any length; a store must treat it as data
 * @param payloadId the id in the payload's envelopes
 */
public record PayloadKey(String destination, UUID payloadId) {

    /** Creates a key. */
    public PayloadKey {
        requireNonNull(destination, "destination");
        requireNonNull(payloadId, "payloadId");
    }

    @Override
    public String toString() {
        return "payload " + payloadId + " on " + Texts.quote(destination);
    }
}
