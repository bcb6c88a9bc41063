package io.chunk4j.wire;

import io.chunk4j.CorruptChunkException;
import java.nio.ByteBuffer;
import java.util.UUID;
import java.util.zip.CRC32C;

/** Reads and writes an envelope's binary form, and defines the chunk checksum that both forms carry. */
final class BinaryForm {

    static final int HEADER_SIZE = 46;

    private static final int CHECKED_SIZE = HEADER_SIZE - Integer.BYTES;
    private static final int MAGIC = 0x8943344A;

    private BinaryForm() {}

    static byte[] write(Envelope envelope) {
        return ByteBuffer.allocate(HEADER_SIZE + envelope.length)
                .put(header(envelope))
                .put(envelope.buffer, envelope.offset, envelope.length)
                .array();
    }

    static byte[] header(Envelope envelope) {
        PayloadInfo payload = envelope.payload();
        ByteBuffer header = ByteBuffer.allocate(HEADER_SIZE)
                .putInt(MAGIC)
                .put((byte) Envelope.VERSION)
                .put((byte) (payload.compression() == Compression.ZSTD ? 1 : 0))
                .putLong(payload.id().getMostSignificantBits())
                .putLong(payload.id().getLeastSignificantBits())
                .putInt(envelope.index())
                .putInt(payload.count())
                .putInt(payload.size())
                .putInt(payload.packedSize())
                .putInt(payload.checksum());
        CRC32C crc = new CRC32C();
        crc.update(header.array(), 0, CHECKED_SIZE);
        crc.update(envelope.buffer, envelope.offset, envelope.length);
        return header.putInt((int) crc.getValue()).array();
    }

    static int checksum(Envelope envelope) {
        return ByteBuffer.wrap(header(envelope)).getInt(CHECKED_SIZE);
    }

    static Envelope read(byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        if (bytes.length < HEADER_SIZE || in.getInt() != MAGIC) {
            throw new CorruptChunkException("These " + bytes.length + " bytes do not begin with a chunk4j header");
        }
        requireKnownVersion(Byte.toUnsignedInt(in.get()));
        int codec = Byte.toUnsignedInt(in.get());
        if (codec > 1) {
            throw new CorruptChunkException("The chunk has the unknown codec " + codec);
        }
        UUID id = new UUID(in.getLong(), in.getLong());
        int index = in.getInt();
        PayloadInfo payload = new PayloadInfo(
                id,
                in.getInt(),
                codec == 1 ? Compression.ZSTD : Compression.NONE,
                in.getInt(),
                in.getInt(),
                in.getInt());
        return verified(new Envelope(payload, index, bytes, HEADER_SIZE, bytes.length - HEADER_SIZE), in.getInt());
    }

    static void requireKnownVersion(int version) {
        if (version != Envelope.VERSION) {
            throw new CorruptChunkException("The chunk has format version " + version
                    + ", and this release reads version " + Envelope.VERSION + ". Upgrade chunk4j on the receiver.");
        }
    }

    static Envelope verified(Envelope envelope, int checksum) {
        if (checksum(envelope) != checksum) {
            throw new CorruptChunkException(envelope + " fails its checksum: it was changed or cut on the way");
        }
        return envelope;
    }
}
