package io.chunk4j.internal.format;

import io.chunk4j.CorruptChunkException;
import java.nio.ByteBuffer;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * What every chunk of a payload says about that payload, in any format. Sizes are in bytes.
 *
 * @param version 1, 2 or {@link #AMAZON}
 * @param count the number of chunks, the head included
 * @param packedSize the length after compression and encryption: that of the chunks' data together, or of the object
 * @param checksum the CRC32C of the payload, if it {@linkplain #hasChecksum has one}, and otherwise 0
 * @param bytes whether it is raw bytes on a transport whose bodies are text
 * @param keyId the key that it is encrypted with, if it is
 * @param object where the packed bytes are, if the chunks do not hold them
 */
public record Manifest(
        int version,
        UUID id,
        int count,
        boolean compressed,
        long size,
        long packedSize,
        int checksum,
        boolean bytes,
        @Nullable String keyId,
        @Nullable ObjectRef object) {
    /** Stands for a pointer of Amazon's extended clients, which is never written as an envelope. */
    public static final int AMAZON = 0;

    public static final int MAX_COUNT = 1 << 20;
    /** The largest array that every JVM can allocate, and the largest payload of version 1. */
    public static final int MAX_ARRAY_SIZE = Integer.MAX_VALUE - 8;

    public static final long MAX_SIZE = 1L << 50;
    public static final Pattern KEY_ID = Pattern.compile("[\\w-]{1,32}");
    public static final int BYTES_FLAG = 1;
    public static final int DELETABLE_FLAG = 2;
    private static final Pattern KEY = Pattern.compile(ObjectRef.KEY_CHARACTERS + "+");

    /** Throws {@link CorruptChunkException} if no payload can be like this. */
    public Manifest {
        boolean changed = compressed || keyId != null;
        if (count < 1
                || count > MAX_COUNT
                || size < 0
                || size > MAX_SIZE
                || packedSize < count - 1
                || (changed ? packedSize > size + size / 8 + 4096 : packedSize != size)
                || (object != null && (count != 1 || packedSize == 0))) {
            throw new CorruptChunkException("Payload " + id + " claims " + size + " bytes, packed to " + packedSize
                    + ", in " + count + (object == null ? " chunks" : " chunks and an object") + ", which cannot be");
        }
        if ((keyId != null && (checksum != 0 || !KEY_ID.matcher(keyId).matches()))
                || (version != AMAZON
                        && object != null
                        && !KEY.matcher(object.key()).matches())) {
            throw new CorruptChunkException(
                    "Payload " + id + " has a key id, a checksum or an object name that the format does not allow");
        }
    }

    /** Describes a new payload, in the lowest version that can express it, so that older consumers read all that they could. */
    public static Manifest of(
            UUID id,
            int count,
            boolean compressed,
            long size,
            long packedSize,
            int checksum,
            boolean bytes,
            @Nullable String keyId,
            @Nullable ObjectRef object) {
        boolean first = !bytes
                && keyId == null
                && object == null
                && size <= MAX_ARRAY_SIZE
                && (!compressed || packedSize < size);
        return new Manifest(
                first ? 1 : 2,
                id,
                count,
                compressed,
                size,
                packedSize,
                keyId == null ? checksum : 0,
                bytes,
                keyId,
                object);
    }

    /** Describes an object that holds a payload as it is, as Amazon's extended clients store it. */
    public static Manifest ofAmazon(UUID id, long size, ObjectRef object) {
        return new Manifest(AMAZON, id, 1, false, size, size, 0, false, null, object);
    }

    /** The checksum of an encrypted payload would let anybody confirm a guess at it, and its encryption verifies it. */
    public boolean hasChecksum() {
        return version != AMAZON && keyId == null;
    }

    public int flags() {
        return (bytes ? BYTES_FLAG : 0) | (object != null && object.deletable() ? DELETABLE_FLAG : 0);
    }

    /** Returns the bytes of data that its chunks hold together. */
    public long chunkBytes() {
        return object == null ? packedSize : 0;
    }

    /** Returns the length of its object, or 0 if it has none. */
    public long objectBytes() {
        return object == null ? 0 : packedSize;
    }

    /** Returns what encryption binds to the payload. The destination is left out, since fan-out and redrive change it. */
    public static byte[] associatedData(UUID id, boolean compressed, boolean bytes) {
        return ByteBuffer.allocate(3 + 2 * Long.BYTES)
                .put((byte) 2)
                .put((byte) (compressed ? 1 : 0))
                .put((byte) (bytes ? 1 : 0))
                .putLong(id.getMostSignificantBits())
                .putLong(id.getLeastSignificantBits())
                .array();
    }

    public static int checksumOf(byte[] payload) {
        CRC32C crc = new CRC32C();
        crc.update(payload, 0, payload.length);
        return (int) crc.getValue();
    }
}
