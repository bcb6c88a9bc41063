package io.chunk4j.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.format.ObjectRef;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.UUID;
import java.util.zip.CRC32C;

/** Reads and writes an envelope's binary form, and defines the chunk checksum that both forms carry. */
final class BinaryForm {
    static final int HEADER_SIZE = 46;
    /** The header of version 2, without the key id and the object's name. */
    private static final int WIDE_HEADER_SIZE = 58;

    private static final int MAGIC = 0x8943344A;
    private static final int LAST_VERSION = 2;

    private BinaryForm() {}

    static byte[] write(Envelope envelope) {
        return ByteBuffer.allocate(envelope.binarySize())
                .put(header(envelope))
                .put(envelope.buffer, envelope.offset, envelope.length)
                .array();
    }

    static int headerSize(Manifest payload) {
        return payload.version() == 1
                ? HEADER_SIZE
                : WIDE_HEADER_SIZE + keyId(payload).length() + path(payload).length();
    }

    static byte[] header(Envelope envelope) {
        Manifest payload = envelope.manifest();
        ByteBuffer header = ByteBuffer.allocate(headerSize(payload))
                .putInt(MAGIC)
                .put((byte) payload.version())
                .put((byte) (payload.compressed() ? 1 : 0))
                .putLong(payload.id().getMostSignificantBits())
                .putLong(payload.id().getLeastSignificantBits())
                .putInt(envelope.index())
                .putInt(payload.count());
        if (payload.version() == 1) {
            header.putInt((int) payload.size())
                    .putInt((int) payload.packedSize())
                    .putInt(payload.checksum());
        } else {
            header.putLong(payload.size())
                    .putLong(payload.packedSize())
                    .putInt(payload.checksum())
                    .put((byte) payload.flags());
            header.put((byte) keyId(payload).length()).put(keyId(payload).getBytes(US_ASCII));
            header.putShort((short) path(payload).length()).put(path(payload).getBytes(US_ASCII));
        }
        CRC32C crc = new CRC32C();
        crc.update(header.array(), 0, header.position());
        crc.update(envelope.buffer, envelope.offset, envelope.length);
        return header.putInt((int) crc.getValue()).array();
    }

    static String keyId(Manifest payload) {
        return Objects.requireNonNullElse(payload.keyId(), "");
    }

    static String path(Manifest payload) {
        return payload.object() == null ? "" : payload.object().path();
    }

    static int checksum(Envelope envelope) {
        byte[] header = header(envelope);
        return ByteBuffer.wrap(header).getInt(header.length - Integer.BYTES);
    }

    static Envelope read(byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        if (bytes.length < HEADER_SIZE || in.getInt() != MAGIC) {
            throw new CorruptChunkException("These " + bytes.length + " bytes do not begin with a chunk4j header");
        }
        int version = requireKnownVersion(Byte.toUnsignedInt(in.get()));
        int codec = Byte.toUnsignedInt(in.get());
        if (codec > 1) {
            throw new CorruptChunkException("The chunk has the unknown codec " + codec);
        }
        UUID id = new UUID(in.getLong(), in.getLong());
        int index = in.getInt();
        if (version == 1) {
            PayloadInfo payload = new PayloadInfo(
                    id,
                    in.getInt(),
                    codec == 1 ? Compression.ZSTD : Compression.NONE,
                    in.getInt(),
                    in.getInt(),
                    in.getInt());
            return verified(new Envelope(payload, index, bytes, HEADER_SIZE, bytes.length - HEADER_SIZE), in.getInt());
        }
        try {
            Manifest payload = wide(
                    id,
                    in.getInt(),
                    codec == 1,
                    in.getLong(),
                    in.getLong(),
                    in.getInt(),
                    in.get(),
                    ascii(in, Byte.toUnsignedInt(in.get())),
                    ascii(in, Short.toUnsignedInt(in.getShort())));
            int checksum = in.getInt();
            return verified(Envelope.of(payload, index, new Slice(bytes, in.position(), in.remaining())), checksum);
        } catch (BufferUnderflowException e) {
            throw new CorruptChunkException("The chunk's header is damaged or cut");
        }
    }

    /** Returns what the fields of version 2 say. An empty key id or path stands for none. */
    static Manifest wide(
            UUID id,
            int count,
            boolean compressed,
            long size,
            long packedSize,
            int checksum,
            int flags,
            String keyId,
            String path) {
        Manifest payload = new Manifest(
                2,
                id,
                count,
                compressed,
                size,
                packedSize,
                checksum,
                (flags & Manifest.BYTES_FLAG) != 0,
                keyId.isEmpty() ? null : keyId,
                path.isEmpty() ? null : ObjectRef.parse(path, (flags & Manifest.DELETABLE_FLAG) != 0));
        if (payload.flags() != flags) {
            throw new CorruptChunkException(
                    "Payload " + id + " has the flags " + flags + ", which the format does not allow for it");
        }
        return payload;
    }

    private static String ascii(ByteBuffer in, int length) {
        byte[] text = new byte[length];
        in.get(text);
        return new String(text, US_ASCII);
    }

    static int requireKnownVersion(int version) {
        if (version < 1 || version > LAST_VERSION) {
            throw new CorruptChunkException("The chunk has format version " + version
                    + ", and this release reads versions 1 to " + LAST_VERSION + ". Upgrade chunk4j on the receiver.");
        }
        return version;
    }

    static Envelope verified(Envelope envelope, int checksum) {
        if (checksum(envelope) != checksum) {
            throw new CorruptChunkException(envelope + " fails its checksum: it was changed or cut on the way");
        }
        return envelope;
    }
}
