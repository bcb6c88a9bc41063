package io.chunk4j.wire;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.compress.ZstdCodec;
import io.chunk4j.internal.format.Manifest;
import java.util.function.IntFunction;
import java.util.zip.CRC32C;

/** Joins, inflates and verifies the chunks of one payload. */
final class Assembly {

    private Assembly() {}

    static byte[] assemble(PayloadInfo payload, IntFunction<Envelope> chunks) {
        if (payload.count() == 1 && payload.compression() == Compression.ZSTD) {
            Envelope only = chunk(payload, chunks, 0);
            requireLength(payload, only.length);
            return verified(payload, inflate(payload, only.buffer, only.offset));
        }
        byte[] packed = new byte[payload.packedSize()];
        boolean plain = payload.compression() == Compression.NONE;
        CRC32C crc = new CRC32C();
        long length = 0;
        for (int index = 0; index < payload.count(); index++) {
            Envelope chunk = chunk(payload, chunks, index);
            if (length + chunk.length <= packed.length) {
                System.arraycopy(chunk.buffer, chunk.offset, packed, (int) length, chunk.length);
            }
            if (plain) {
                // Now, while the slice is in the cache and later ones may still be on their way.
                crc.update(chunk.buffer, chunk.offset, chunk.length);
            }
            length += chunk.length;
        }
        requireLength(payload, length);
        return plain ? verified(payload, packed, (int) crc.getValue()) : unpack(payload, packed);
    }

    static byte[] unpack(PayloadInfo payload, byte[] packed) {
        requireLength(payload, packed.length);
        return verified(payload, payload.compression() == Compression.ZSTD ? inflate(payload, packed, 0) : packed);
    }

    private static byte[] inflate(PayloadInfo payload, byte[] packed, int offset) {
        return ZstdCodec.inflate(
                new ZstdCodec.Declared(payload.id(), payload.size(), payload.packedSize()), packed, offset);
    }

    private static Envelope chunk(PayloadInfo payload, IntFunction<Envelope> chunks, int index) {
        Envelope chunk = chunks.apply(index);
        requireAgreement(payload, chunk, index);
        return chunk;
    }

    static void requireAgreement(PayloadInfo payload, Envelope chunk, int index) {
        if (chunk.manifest().version() != 1) {
            throw new CorruptChunkException(
                    chunk + " has format version 2, which only chunk4j's SQS and JMS transports unpack");
        }
        if (chunk.index() != index || !chunk.payload().equals(payload)) {
            throw new CorruptChunkException(chunk + " contradicts its payload: it says " + chunk.payload()
                    + ", where index " + index + " of " + payload + " is expected");
        }
    }

    private static void requireLength(PayloadInfo payload, long length) {
        if (length != payload.packedSize()) {
            throw new CorruptChunkException("The chunks of payload " + payload.id() + " have " + length
                    + " bytes, not the declared " + payload.packedSize());
        }
    }

    private static byte[] verified(PayloadInfo payload, byte[] bytes) {
        return verified(payload, bytes, Manifest.checksumOf(bytes));
    }

    private static byte[] verified(PayloadInfo payload, byte[] bytes, int checksum) {
        if (checksum != payload.checksum()) {
            throw new CorruptChunkException("Payload " + payload.id() + " fails its checksum after stitching");
        }
        return bytes;
    }
}
