package io.chunk4j.spring.rig;

import io.chunk4j.spring.support.Payloads;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;

/** Seeded keys for tests. */
public final class TestKeys {
    private TestKeys() {}

    public static String secret(String id) {
        return Base64.getEncoder().encodeToString(Payloads.randomBytes(id.hashCode(), 32));
    }

    /** Returns the properties of an application that has these keys, and encrypts with the first. */
    public static List<String> active(String... ids) {
        return Stream.concat(
                        Stream.of("chunk4j.encryption.active-key=" + ids[0]),
                        Stream.of(ids).map(id -> "chunk4j.encryption.keys." + id + "=" + secret(id)))
                .toList();
    }
}
