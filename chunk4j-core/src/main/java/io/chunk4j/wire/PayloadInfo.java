package io.chunk4j.wire;

import static java.util.Objects.requireNonNull;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.format.Manifest;
import java.util.UUID;

/**
 * What every envelope of a payload says about that payload.
 *
 * @param id random, and new for every send
 * @param count the number of chunks, the head included
 * @param compression how the payload was compressed
 * @param size the payload's length in bytes
 * @param packedSize its length after compression, which is the sum of the chunks' data
 * @param checksum the CRC32C of the payload
 */
public record PayloadInfo(UUID id, int count, Compression compression, int size, int packedSize, int checksum) {

    /** The most chunks that a payload can have. */
    public static final int MAX_COUNT = Manifest.MAX_COUNT;

    /**
     * Creates the description.
     *
     * @throws CorruptChunkException if no payload can have these numbers
     */
    public PayloadInfo {
        requireNonNull(id, "id");
        requireNonNull(compression, "compression");
        if (count < 1 || count > MAX_COUNT) {
            throw new CorruptChunkException("Payload " + id + " claims " + Integer.toUnsignedString(count)
                    + " chunks; the format allows 1 to " + MAX_COUNT);
        }
        boolean sizesAgree = compression == Compression.NONE ? packedSize == size : packedSize < size;
        if (size < 0 || size > Manifest.MAX_ARRAY_SIZE || packedSize < count - 1 || !sizesAgree) {
            throw new CorruptChunkException("Payload " + id + " claims " + Integer.toUnsignedString(size)
                    + " bytes, packed to " + Integer.toUnsignedString(packedSize) + " with compression " + compression
                    + ", in " + count + " chunks, which cannot be");
        }
    }
}
