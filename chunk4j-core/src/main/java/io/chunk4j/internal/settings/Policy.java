package io.chunk4j.internal.settings;

import io.chunk4j.internal.Defaults;
import io.chunk4j.wire.Compression;
import org.jspecify.annotations.Nullable;

/**
 * The settings for one destination, with its overrides applied. Sizes are in bytes.
 *
 * @param chop false if messages to it are always sent as they are
 * @param maxMessageSize overrides the transport's message size, if set
 * @param offload null if it has no bucket
 */
public record Policy(
        boolean chop,
        Compression compression,
        long maxPayloadSize,
        @Nullable Integer maxMessageSize,
        @Nullable Fairness fairness,
        @Nullable Offload offload,
        Encryption encryption) {
    public static final Policy DEFAULT =
            new Policy(true, Compression.ZSTD, Defaults.MAX_PAYLOAD_SIZE, null, null, null, Encryption.NONE);

    /** Tells whether even a message that fits needs an envelope. */
    public boolean encrypts() {
        return encryption.activeKey() != null;
    }

    public Policy with(Encryption other) {
        return new Policy(chop, compression, maxPayloadSize, maxMessageSize, fairness, offload, other);
    }

    public boolean writesAmazonPointers() {
        return offload != null && offload.amazonFormat();
    }
}
