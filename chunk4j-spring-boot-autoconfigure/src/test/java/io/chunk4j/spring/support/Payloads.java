package io.chunk4j.spring.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;

/** Seeded payloads for tests. */
public final class Payloads {

    public static final int KIB = 1 << 10;
    public static final int MIB = 1 << 20;

    private Payloads() {}

    public static byte[] randomBytes(long seed, int size) {
        byte[] bytes = new byte[size];
        new Random(seed).nextBytes(bytes);
        return bytes;
    }

    /** Returns ASCII text that compression cannot make smaller on SQS. */
    public static String randomText(long seed, int size) {
        return Base64.getEncoder()
                .encodeToString(randomBytes(seed, size / 4 * 3 + 3))
                .substring(0, size);
    }

    /** Returns a short stand-in for text, so that a failed assertion does not print megabytes. */
    public static String digest(String text) {
        return digest(text.getBytes(UTF_8));
    }

    public static String digest(byte[] bytes) {
        try {
            return bytes.length + ":"
                    + HexFormat.of()
                            .formatHex(MessageDigest.getInstance("SHA-256").digest(bytes), 0, 12);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Returns ASCII text that compresses about fourfold, as logs and JSON do. */
    public static String compressibleText(long seed, int size) {
        Random random = new Random(seed);
        StringBuilder text = new StringBuilder(size + 64);
        while (text.length() < size) {
            text.append("{\"customer\":").append(random.nextInt(1_000_000)).append(",\"status\":\"SHIPPED\"}\n");
        }
        return text.substring(0, size);
    }

    /** Returns a stream of unknown length, which costs no memory. */
    public static InputStream stream(long seed, long size, boolean compressible) {
        SplittableRandom random = new SplittableRandom(seed);
        byte[] block = compressible ? compressibleText(seed, 64 * KIB).getBytes(UTF_8) : new byte[64 * KIB];
        return new InputStream() {
            private long left = size;
            private int position = block.length;

            @Override
            public int read() {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
            }

            @Override
            public int read(byte[] target, int offset, int most) {
                if (left == 0) {
                    return -1;
                }
                if (position == block.length) {
                    refill();
                }
                int length = (int) Math.min(Math.min(most, block.length - position), left);
                System.arraycopy(block, position, target, offset, length);
                position += length;
                left -= length;
                return length;
            }

            private void refill() {
                if (compressible) {
                    ByteBuffer.wrap(block).putLong(random.nextInt(block.length - 8), random.nextLong());
                } else {
                    random.nextBytes(block);
                }
                position = 0;
            }
        };
    }

    /** Returns a stand-in for a stream that is too long to hash quickly. */
    public static String checksum(InputStream stream) throws IOException {
        CRC32C crc = new CRC32C();
        return stream.transferTo(new CheckedOutputStream(OutputStream.nullOutputStream(), crc)) + ":" + crc.getValue();
    }
}
