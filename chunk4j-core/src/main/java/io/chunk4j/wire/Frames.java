package io.chunk4j.wire;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.PayloadTooLargeException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Optional;

/** Writes envelopes to a stream, and reads them back, as frames: a 4-byte big-endian length, then the binary form. */
public final class Frames {

    private Frames() {}

    /** Writes one frame. It does not flush, and threads that share the stream must take turns. */
    public static void write(OutputStream out, Envelope envelope) throws IOException {
        out.write(ByteBuffer.allocate(Integer.BYTES + BinaryForm.headerSize(envelope.manifest()))
                .putInt(envelope.binarySize())
                .put(BinaryForm.header(envelope))
                .array());
        out.write(envelope.buffer, envelope.offset, envelope.length);
    }

    /**
     * Reads one frame and nothing beyond it, however few bytes each read returns.
     *
     * @param maxSize the largest binary form to accept, in bytes
     * @return empty if the stream ends between frames
     * @throws PayloadTooLargeException if the frame claims more than {@code maxSize}; none of it is read
     * @throws CorruptChunkException if the frame is damaged, or the stream ends inside it
     */
    public static Optional<Envelope> read(InputStream in, int maxSize) throws IOException {
        byte[] prefix = in.readNBytes(Integer.BYTES);
        if (prefix.length == 0) {
            return Optional.empty();
        }
        if (prefix.length < Integer.BYTES) {
            throw new CorruptChunkException("The stream ends inside a frame's length");
        }
        long size = Integer.toUnsignedLong(ByteBuffer.wrap(prefix).getInt());
        if (size > maxSize) {
            throw new PayloadTooLargeException("The frame", size, maxSize, "maxSize");
        }
        byte[] frame = in.readNBytes((int) size);
        if (frame.length < size) {
            throw new CorruptChunkException(
                    "The stream ends after " + frame.length + " of a frame's " + size + " bytes");
        }
        return Optional.of(Envelope.fromBytes(frame));
    }
}
