package io.chunk4j.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.UUID;
import java.util.zip.CRC32C;

/** Makes envelopes that lie and still pass their chunk checksum. It follows the documented format, not the code. */
final class Forgeries {

    static final UUID ID = UUID.fromString("00112233-4455-4677-8899-aabbccddeeff");

    private static final int CHECKSUM_AT = 42;
    private static final int DATA_AT = 46;
    private static final int TEXT_FIELDS = 12;

    private Forgeries() {}

    static byte[] binary(int codec, int index, int count, int size, int packedSize, int checksum, byte[] data) {
        return binary(ID, codec, new int[] {index, count, size, packedSize, checksum}, data);
    }

    private static byte[] binary(UUID id, int codec, int[] numbers, byte[] data) {
        ByteBuffer bytes = ByteBuffer.allocate(DATA_AT + data.length)
                .put(new byte[] {(byte) 0x89, 'C', '4', 'J', 1, (byte) codec})
                .putLong(id.getMostSignificantBits())
                .putLong(id.getLeastSignificantBits());
        Arrays.stream(numbers).forEach(bytes::putInt);
        return repaired(bytes.putInt(0).put(data).array());
    }

    /** Returns a copy of a binary form with the chunk checksum that its content needs. */
    static byte[] repaired(byte[] envelope) {
        if (envelope.length < DATA_AT) {
            return envelope;
        }
        int at = checksumAt(envelope);
        if (at + Integer.BYTES > envelope.length) {
            return envelope;
        }
        CRC32C crc = new CRC32C();
        crc.update(envelope, 0, at);
        crc.update(envelope, at + Integer.BYTES, envelope.length - at - Integer.BYTES);
        return ByteBuffer.wrap(envelope.clone())
                .putInt(at, (int) crc.getValue())
                .array();
    }

    /** In version 2 it follows the key id and the object's name, each with its length before it. */
    private static int checksumAt(byte[] envelope) {
        if (envelope[4] != 2) {
            return CHECKSUM_AT;
        }
        int name = envelope.length > 51 ? 52 + Byte.toUnsignedInt(envelope[51]) : envelope.length;
        return name + 2 > envelope.length
                ? envelope.length
                : name + 2 + Short.toUnsignedInt(ByteBuffer.wrap(envelope).getShort(name));
    }

    /** Returns a text form with the chunk checksum that its content needs, or as it is if it is too broken to have one. */
    static String repaired(String envelope) {
        String[] fields = envelope.split(":", TEXT_FIELDS);
        if (fields.length < TEXT_FIELDS) {
            return envelope;
        }
        try {
            int[] numbers = {
                (int) Long.parseLong(fields[3]),
                (int) Long.parseLong(fields[4]),
                (int) Long.parseLong(fields[6]),
                (int) Long.parseLong(fields[7]),
                HexFormat.fromHexDigits(fields[8])
            };
            byte[] data = fields[9].equals("b64") ? Base64.getDecoder().decode(fields[11]) : fields[11].getBytes(UTF_8);
            byte[] binary = binary(UUID.fromString(fields[2]), fields[5].equals("zstd") ? 1 : 0, numbers, data);
            fields[10] = HexFormat.of().formatHex(binary, CHECKSUM_AT, DATA_AT);
            return String.join(":", fields);
        } catch (IllegalArgumentException e) {
            return envelope;
        }
    }

    static int crc(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, 0, bytes.length);
        return (int) crc.getValue();
    }
}
