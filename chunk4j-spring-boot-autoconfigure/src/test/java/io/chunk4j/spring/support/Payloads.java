package io.chunk4j.spring.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Random;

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
}
