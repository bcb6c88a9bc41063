package io.chunk4j.internal.format;

import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.compress.ZstdCodec;
import io.chunk4j.internal.compress.ZstdCompressor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A payload after the decision on compression.
 *
 * @param bytes holds the data from index 0
 * @param length the length of the data
 * @param needsBase64 whether the text form must expand it
 */
public record Packed(byte[] bytes, int length, boolean compressed, boolean needsBase64) {

    /** Compression is tried when a sample promises at least this much saving; less does not pay for its time. */
    private static final double WORTHWHILE = 0.95;

    private static final double BASE64_YIELD = 0.75;

    /** Compresses a payload if that makes it smaller on the wire, counting the base64 that the text form would add. */
    public static Packed of(byte[] payload, boolean mayCompress, boolean forText) {
        boolean tryZstd = mayCompress && payload.length > 0 && ZstdCodec.isAvailable();
        double ratio = tryZstd ? ZstdCodec.estimateRatio(payload) : 1;
        if (ratio > 0 && ratio < 0.45) {
            // The usual case needs neither a scan of the payload nor a buffer of its size.
            Packed packed = compressed(payload, payload.length * (ratio * 1.5 + 0.02), forText);
            if (packed != null) {
                return packed;
            }
        }
        boolean safeText = forText && SafeText.isSafe(payload, 0, payload.length);
        double breakEven = safeText ? BASE64_YIELD : 1;
        if (ratio < breakEven * WORTHWHILE) {
            Packed packed = compressed(payload, payload.length * breakEven - 3, forText);
            if (packed != null) {
                return packed;
            }
        }
        return new Packed(payload, payload.length, false, forText && !safeText);
    }

    /** Returns where its chunks' slices end in version 1. */
    public List<Long> sliceEnds(Room room) {
        return room.sliceEnds(1, length, room.text() && !needsBase64 ? bytes : null);
    }

    private static @Nullable Packed compressed(byte[] payload, double capacity, boolean forText) {
        Slice packed = ZstdCompressor.compress(payload, (int) Math.max(0, capacity));
        return packed == null ? null : new Packed(packed.bytes(), packed.length(), true, forText);
    }
}
