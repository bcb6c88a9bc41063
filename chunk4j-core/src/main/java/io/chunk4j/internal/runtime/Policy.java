package io.chunk4j.internal.runtime;

import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.Defaults;
import io.chunk4j.internal.Texts;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.PayloadInfo;
import org.jspecify.annotations.Nullable;

/**
 * The settings for one destination, with its overrides applied. Sizes are in bytes.
 *
 * @param chop false if messages to it are always sent as they are
 * @param maxMessageSize overrides the transport's message size, if set
 */
public record Policy(
        boolean chop,
        Compression compression,
        int maxPayloadSize,
        @Nullable Integer maxMessageSize,
        @Nullable Fairness fairness) {

    public static final Policy DEFAULT = new Policy(true, Compression.ZSTD, Defaults.MAX_PAYLOAD_SIZE, null, null);

    private static final String SETTING = "chunk4j.max-payload-size";

    /** Throws {@link PayloadTooLargeException} if a payload of this size may not be sent. */
    public void checkSendable(String destination, long size) {
        if (size > maxPayloadSize) {
            throw new PayloadTooLargeException(
                    "The payload for " + Texts.quote(destination), size, maxPayloadSize, SETTING);
        }
    }

    /** Throws {@link PayloadTooLargeException} if the payload may not be stitched here, or cannot be. */
    public void checkReceivable(PayloadInfo payload) {
        if (payload.size() > maxPayloadSize) {
            throw new PayloadTooLargeException("Payload " + payload.id(), payload.size(), maxPayloadSize, SETTING);
        }
        // Stitching, decoding and converting each need a copy.
        long heapLimit = Runtime.getRuntime().maxMemory() / 3;
        if (payload.size() > heapLimit) {
            throw new PayloadTooLargeException(
                    "Payload " + payload.id(),
                    payload.size(),
                    heapLimit,
                    "the heap (-Xmx), of which one payload may take a third");
        }
    }
}
