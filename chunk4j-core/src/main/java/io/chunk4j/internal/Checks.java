package io.chunk4j.internal;

import java.time.Duration;

/** Argument checks whose message names the setting. */
public final class Checks {

    private Checks() {}

    public static int positive(String name, int value) {
        return (int) positive(name, (long) value);
    }

    public static long positive(String name, long value) {
        if (value <= 0) {
            throw new IllegalArgumentException(name + " must be positive, but is " + value);
        }
        return value;
    }

    public static Duration positive(String name, Duration value) {
        if (value.isNegative() || value.isZero()) {
            throw new IllegalArgumentException(name + " must be positive, but is " + value);
        }
        return value;
    }
}
