package io.chunk4j.sqs.testing;

import static java.util.stream.Collectors.joining;

import java.util.Random;

/** Seeded message bodies. */
public final class Bodies {

    private Bodies() {}

    public static String randomText(long seed, int size) {
        return new Random(seed)
                .ints(size, 'a', 'z' + 1)
                .mapToObj(Character::toString)
                .collect(joining());
    }
}
