package io.chunk4j.spring.combination;

import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.MIB;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.spring.rig.Calls;
import io.chunk4j.spring.rig.Link;
import io.chunk4j.spring.rig.TestKeys;
import io.chunk4j.spring.support.Payloads;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** One seeded combination of features, and the payloads that go through it. */
record Draw(
        long seed,
        Link.Kind kind,
        int instances,
        boolean store,
        boolean bucket,
        boolean encrypted,
        boolean compressed,
        Body body,
        boolean failsOnce,
        List<Payload> payloads) {
    /** Small limits keep the payloads around them quick. */
    static final int MESSAGE_SIZE = 16 * KIB;

    static final int THRESHOLD = 6 * KIB;
    static final int MAX_PAYLOAD_SIZE = 6 * MIB;

    /** How payloads are sent, and how the listener takes them. */
    enum Body {
        TEXT,
        BYTES,
        STREAM_TO_STREAM,
        STREAM_TO_BYTES,
        TEXT_TO_STREAM,
        BYTES_TO_STREAM;

        boolean isText() {
            return this == TEXT || this == TEXT_TO_STREAM;
        }

        boolean isStream() {
            return this == STREAM_TO_STREAM || this == STREAM_TO_BYTES;
        }
    }

    record Payload(long seed, int size, boolean compressible) {
        String text() {
            return compressible ? Payloads.compressibleText(seed, size) : Payloads.randomText(seed, size);
        }

        byte[] bytes() {
            return compressible ? text().getBytes(UTF_8) : Payloads.randomBytes(seed, size);
        }
    }

    static Draw of(long seed) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        Body body = any(random, Body.values());
        boolean bucket = random.nextBoolean();
        boolean compressed = random.nextInt(4) > 0;
        List<Payload> payloads = new ArrayList<>(List.of(new Payload(random.nextLong(), 40, false)));
        // The threshold and the message size, as they are and in base64.
        List<Integer> limits = List.of(
                THRESHOLD, THRESHOLD / 4 * 3, MESSAGE_SIZE, MESSAGE_SIZE / 4 * 3, MESSAGE_SIZE - KIB, 4 * MESSAGE_SIZE);
        for (int i = 0; i < 4; i++) {
            payloads.add(new Payload(
                    random.nextLong(),
                    limits.get(random.nextInt(limits.size()))
                            + random.nextInt(-1, 2) * random.nextInt(random.nextBoolean() ? 4 : 700),
                    random.nextBoolean()));
        }
        // Where streams stop being ordinary messages, and where they go to disk. Without a bucket these are many
        // chunks.
        if (bucket || compressed) {
            payloads.add(new Payload(
                    random.nextLong(),
                    (bucket && random.nextBoolean() ? 4 * MIB : 512 * KIB) + random.nextInt(-1, 2),
                    !bucket || random.nextBoolean()));
        }
        return new Draw(
                seed,
                any(random, Link.Kind.values()),
                1 + random.nextInt(3),
                random.nextInt(3) == 0,
                bucket,
                random.nextBoolean(),
                compressed,
                body,
                random.nextInt(4) == 0,
                payloads);
    }

    private static <T> T any(Random random, T[] choices) {
        return choices[random.nextInt(choices.length)];
    }

    List<String> properties() {
        return Stream.concat(
                        Stream.of(
                                "chunk4j.sqs.max-message-size=" + MESSAGE_SIZE + "B",
                                "chunk4j.jms.max-message-size=" + MESSAGE_SIZE + "B",
                                "chunk4j.offload.threshold=" + THRESHOLD + "B",
                                "chunk4j.max-payload-size=" + MAX_PAYLOAD_SIZE + "B",
                                "chunk4j.compression=" + (compressed ? "zstd" : "none"),
                                "chunk4j.encryption.required=" + encrypted),
                        encrypted ? TestKeys.active("a").stream() : Stream.empty())
                .toList();
    }

    Object listener(Calls calls) {
        return switch (body) {
            case TEXT -> new Calls.OfText(calls);
            case BYTES, STREAM_TO_BYTES -> new Calls.OfBytes(calls);
            case STREAM_TO_STREAM, TEXT_TO_STREAM, BYTES_TO_STREAM -> new Calls.OfStream(calls);
        };
    }
}
