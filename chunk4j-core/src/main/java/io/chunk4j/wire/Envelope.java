package io.chunk4j.wire;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.format.Manifest;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One chunk as it travels: a slice of the packed payload, with everything that a receiver needs to check and place it.
 * Index 0 is the head, and the others are parts. Immutable, as long as the array that it was made from is left alone.
 */
@SuppressWarnings("InvalidBlockTag") // Javadoc has known @hidden since Java 9.
public final class Envelope {

    static final int CANCELLATION = -1;

    private final PayloadInfo payload;
    private final Manifest manifest;
    private final int index;

    // A window on a larger array, so that neither chopping nor parsing copies the data.
    final byte[] buffer;
    final int offset;
    final int length;

    Envelope(PayloadInfo payload, int index, byte[] buffer, int offset, int length) {
        this(payload, manifestOf(payload), index, buffer, offset, length);
    }

    private Envelope(PayloadInfo payload, Manifest manifest, int index, byte[] buffer, int offset, int length) {
        if (index < CANCELLATION || index >= payload.count() || length > manifest.chunkBytes()) {
            throw new CorruptChunkException(
                    "Payload " + payload.id() + " has " + payload.count() + " chunks and " + manifest.chunkBytes()
                            + " packed bytes, but a chunk has index " + index + " and " + length + " bytes");
        }
        this.payload = payload;
        this.manifest = manifest;
        this.index = index;
        this.buffer = buffer;
        this.offset = offset;
        this.length = length;
    }

    /**
     * Is for chunk4j's own modules: its types are internal, so it is no part of the API.
     *
     * @hidden
     */
    public static Envelope of(Manifest manifest, int index, Slice data) {
        boolean first = manifest.version() == 1;
        int packed = (int) Math.min(manifest.packedSize(), Manifest.MAX_ARRAY_SIZE);
        PayloadInfo payload = new PayloadInfo(
                manifest.id(),
                manifest.count(),
                first && manifest.compressed() ? Compression.ZSTD : Compression.NONE,
                first ? (int) manifest.size() : packed,
                packed,
                manifest.checksum());
        return new Envelope(payload, manifest, index, data.bytes(), data.offset(), data.length());
    }

    private static Manifest manifestOf(PayloadInfo payload) {
        return Manifest.of(
                payload.id(),
                payload.count(),
                payload.compression() == Compression.ZSTD,
                payload.size(),
                payload.packedSize(),
                payload.checksum(),
                false,
                null,
                null);
    }

    /** Returns the notice that a payload's head will never come, so that receivers can delete its parts. */
    public static Envelope cancellationOf(PayloadInfo payload) {
        return new Envelope(payload, CANCELLATION, new byte[0], 0, 0);
    }

    /**
     * Tells whether text is meant as an envelope, even a damaged one. A sender must put such text in an envelope
     * however small it is.
     */
    public static boolean isEnvelope(String text) {
        return TextForm.isEnvelope(text);
    }

    /**
     * Reads the text form.
     *
     * @throws CorruptChunkException if it is damaged or of an unknown version
     */
    public static Envelope fromText(String text) {
        return TextForm.read(text);
    }

    /**
     * Reads the binary form. The array is not copied.
     *
     * @throws CorruptChunkException if it is damaged or of an unknown version
     */
    public static Envelope fromBytes(byte[] bytes) {
        return BinaryForm.read(bytes);
    }

    /** Returns the text form, which has only characters that SQS accepts. */
    public String toText() {
        return TextForm.write(this);
    }

    /** Returns the binary form. */
    public byte[] toBytes() {
        return BinaryForm.write(this);
    }

    /** Writes the binary form, without copying the data first. It neither flushes nor closes the stream. */
    public void writeTo(OutputStream out) throws IOException {
        out.write(BinaryForm.header(this));
        out.write(buffer, offset, length);
    }

    /** Returns the length of the binary form, in bytes. */
    public int binarySize() {
        return BinaryForm.headerSize(manifest) + length;
    }

    /**
     * Is for chunk4j's own modules: its type is internal, so it is no part of the API.
     *
     * @hidden
     */
    public Manifest manifest() {
        return manifest;
    }

    /**
     * Is for chunk4j's own modules: its type is internal, so it is no part of the API.
     *
     * @hidden
     */
    public Slice data() {
        return new Slice(buffer, offset, length);
    }

    /**
     * Returns the description of the payload that this chunk belongs to. For an envelope of format version 2, which only the
     * transports unpack, it has the id and the count, and both its sizes are the packed size as far as an int holds that.
     */
    public PayloadInfo payload() {
        return payload;
    }

    /** Returns 0 for the head, 1 and up for the parts, and -1 for a cancellation. */
    public int index() {
        return index;
    }

    /** Returns the length of this chunk's slice, in bytes. */
    public int dataSize() {
        return length;
    }

    /** Tells whether this is the chunk that stands for the message. */
    public boolean isHead() {
        return index == 0;
    }

    /** Tells whether this is a {@linkplain #cancellationOf cancellation}. */
    public boolean isCancellation() {
        return index == CANCELLATION;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Envelope that
                && index == that.index
                && manifest.equals(that.manifest)
                && Arrays.equals(buffer, offset, offset + length, that.buffer, that.offset, that.offset + that.length);
    }

    @Override
    public int hashCode() {
        return 31 * payload.hashCode() + index;
    }

    @Override
    public String toString() {
        return "Chunk " + index + " of payload " + payload.id();
    }
}
