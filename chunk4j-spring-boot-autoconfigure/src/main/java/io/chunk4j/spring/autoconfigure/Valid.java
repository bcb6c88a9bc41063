package io.chunk4j.spring.autoconfigure;

import io.chunk4j.internal.SetupException;
import io.chunk4j.internal.format.Manifest;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.util.unit.DataSize;

/** Checks a bound property, and returns it in the unit that the code uses. */
final class Valid {

    /** The smallest message limit that SQS allows, and the smallest that leaves room for data. */
    private static final long MIN_MESSAGE_SIZE = 1024;

    private static final long MAX_ARRAY_SIZE = Integer.MAX_VALUE - 8;

    private Valid() {}

    static long bytes(String property, DataSize value, long min, long max) {
        if (value.toBytes() < min || value.toBytes() > max) {
            throw invalid(
                    property,
                    value,
                    max == Long.MAX_VALUE ? "at least " + min + "B" : "between " + min + "B and " + max + "B");
        }
        return value.toBytes();
    }

    static long payloadSize(String property, DataSize value) {
        return bytes(property, value, 1, Manifest.MAX_SIZE);
    }

    static int messageSize(String property, DataSize value) {
        return (int) bytes(property, value, MIN_MESSAGE_SIZE, MAX_ARRAY_SIZE);
    }

    /** Returns bytes per second, or 0 for a rate that is not set. */
    static long rate(String property, @Nullable DataSize value) {
        return value == null ? 0 : bytes(property, value, 1, Long.MAX_VALUE);
    }

    static int positive(String property, int value) {
        if (value < 1) {
            throw invalid(property, value, "at least 1");
        }
        return value;
    }

    static Duration positive(String property, Duration value) {
        if (value.isNegative() || value.isZero()) {
            throw invalid(property, value, "a positive duration, such as 5m");
        }
        return value;
    }

    static SetupException invalid(String property, Object value, String expected) {
        return new SetupException(
                "The property " + property + " has the invalid value " + value + ".",
                "Set " + property + " to " + expected + ".");
    }
}
