package io.chunk4j.spring.sqs;

import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.UUID;
import java.util.zip.CRC32C;

/** Writes chunks whose own checksum is right and whose other claims are whatever a test says. */
final class Forged {

    private Forged() {}

    static String chunk(UUID id, int index, int count, String codec, int size, int packedSize, byte[] data) {
        CRC32C crc = new CRC32C();
        crc.update(ByteBuffer.allocate(42)
                .putInt(0x8943344A)
                .put((byte) 1)
                .put((byte) (codec.equals("zstd") ? 1 : 0))
                .putLong(id.getMostSignificantBits())
                .putLong(id.getLeastSignificantBits())
                .putInt(index)
                .putInt(count)
                .putInt(size)
                .putInt(packedSize)
                .putInt(0)
                .array());
        crc.update(data);
        return "chunk4j:1:%s:%d:%d:%s:%d:%d:00000000:b64:%08x:%s"
                .formatted(
                        id,
                        index,
                        count,
                        codec,
                        size,
                        packedSize,
                        crc.getValue(),
                        Base64.getEncoder().encodeToString(data));
    }
}
