package io.chunk4j.jms.internal.provider;

import org.jspecify.annotations.Nullable;

/** Calls the public getters of providers, on whose classes chunk4j does not depend. */
final class Getters {

    private Getters() {}

    /** Calls each getter on the result of the one before. Returns null if one is missing, fails or gives null. */
    static @Nullable Object follow(Object start, String... getters) {
        Object value = start;
        try {
            for (int i = 0; i < getters.length && value != null; i++) {
                value = value.getClass().getMethod(getters[i]).invoke(value);
            }
            return value;
        } catch (ReflectiveOperationException e) {
            return null;
        }
    }
}
