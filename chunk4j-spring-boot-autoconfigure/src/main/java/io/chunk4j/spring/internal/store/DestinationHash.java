package io.chunk4j.spring.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.internal.Texts;
import io.chunk4j.store.PayloadKey;
import java.nio.ByteBuffer;

/** Stands for a destination in keys, so that no length limit, collation or special character can confuse two. */
public final class DestinationHash {

    /** No UTF-8 text has this byte. */
    private static final byte NOT_UTF_8 = (byte) 0xFF;

    private DestinationHash() {}

    /** Returns the SHA-256 of the destination in UTF-8, as 64 lower-case hexadecimal digits. */
    public static String of(PayloadKey key) {
        String destination = key.destination();
        if (UTF_8.newEncoder().canEncode(destination)) {
            return Texts.sha256(destination.getBytes(UTF_8));
        }
        // Encoding would turn every unpaired surrogate into the same '?'.
        ByteBuffer units = ByteBuffer.allocate(1 + 2 * destination.length()).put(NOT_UTF_8);
        units.asCharBuffer().put(destination);
        return Texts.sha256(units.array());
    }
}
