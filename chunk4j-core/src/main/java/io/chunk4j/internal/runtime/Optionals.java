package io.chunk4j.internal.runtime;

import io.chunk4j.internal.bucket.AllowedObjects;
import io.chunk4j.internal.bucket.ObjectStore;
import io.chunk4j.internal.crypto.Keyring;
import java.time.Duration;
import java.util.function.Supplier;

/**
 * What the features that need a library of their own bring to the runtime. Each supplier is asked at each use, and not before.
 *
 * @param usesEncryption whether any destination has an active key, or requires encryption
 * @param objects is asked only if some bucket is allowed
 * @param deleteAfter how long an object outlives its message
 */
public record Optionals(
        AllowedObjects allowed,
        Supplier<ObjectStore> objects,
        Duration deleteAfter,
        Supplier<Keyring> keys,
        boolean usesEncryption) {
    public static final Optionals NONE = new Optionals(
            AllowedObjects.NONE,
            () -> {
                throw new IllegalStateException("No bucket is allowed");
            },
            Duration.ZERO,
            () -> Keyring.EMPTY,
            false);
}
