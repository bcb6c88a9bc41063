package io.chunk4j.spring.autoconfigure;

import io.chunk4j.internal.settings.Encryption;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Encryption of payloads.
 *
 * @param keys Keys by id, each 32 random bytes in base64. Any of them decrypts.
 * @param activeKey Id of the key that every message is encrypted with, or primary for that of a KeysetHandle bean. Nothing is encrypted if not set.
 * @param required Whether a message that is not encrypted is refused.
 */
record EncryptionProperties(
        @DefaultValue Map<String, String> keys,
        @Nullable String activeKey,
        @DefaultValue("false") boolean required) {

    /**
     * Overrides for one destination.
     *
     * @param activeKey Its key, or nothing to send to it in clear.
     */
    record Overrides(@Nullable String activeKey, @Nullable Boolean required) {}

    /** {@code owner} is the key under which the overrides are. */
    Encryption with(Overrides own, Keys known, String owner) {
        String active = own.activeKey() == null ? activeKey : own.activeKey();
        boolean refuses = Objects.requireNonNullElse(own.required(), required);
        if (refuses) {
            known.requireAny(owner + ".encryption.required");
        }
        return new Encryption(
                active == null || active.isEmpty() ? null : known.idOf(owner + ".encryption.active-key", active),
                refuses);
    }

    @Override
    public String toString() {
        return "EncryptionProperties with " + keys.size() + " keys";
    }
}
