package io.chunk4j.internal.settings;

import org.jspecify.annotations.Nullable;

/**
 * How a destination's messages are protected.
 *
 * @param activeKey the key that every message to it is encrypted with, or null for none
 * @param required whether a message from it that is not encrypted is refused
 */
public record Encryption(@Nullable String activeKey, boolean required) {
    public static final Encryption NONE = new Encryption(null, false);

    /** Returns settings that encrypt, and that require encryption, if either of the two does. */
    public Encryption or(Encryption other) {
        return new Encryption(activeKey == null ? other.activeKey : activeKey, required || other.required);
    }
}
