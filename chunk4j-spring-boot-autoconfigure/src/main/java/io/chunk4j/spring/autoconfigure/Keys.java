package io.chunk4j.spring.autoconfigure;

import com.google.crypto.tink.KeysetHandle;
import io.chunk4j.internal.SetupException;
import io.chunk4j.internal.crypto.Keyring;
import io.chunk4j.internal.crypto.TinkKeyring;
import io.chunk4j.internal.format.Manifest;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.SingletonSupplier;

/**
 * The application's keys, from its properties and from a {@code KeysetHandle} bean. An application that sets no property has its
 * beans looked at only when an encrypted message arrives. No error shows a value that could be a key.
 */
final class Keys implements Supplier<Keyring> {
    private static final String PROPERTY = "chunk4j.encryption.keys";
    private static final String KEYSET = "com.google.crypto.tink.KeysetHandle";
    private static final String HOW_TO_MAKE_ONE =
            "32 random bytes in base64, such as the output of: openssl rand -base64 32";

    private record Loaded(Keyring keyring, Set<String> ids, Optional<String> primary) {}

    private final SingletonSupplier<Loaded> loaded;
    private final boolean hasTink;

    Keys(Map<String, String> secrets, ConfigurableListableBeanFactory beans) {
        hasTink = ClassUtils.isPresent(KEYSET, beans.getBeanClassLoader());
        loaded = SingletonSupplier.of(
                () -> hasTink ? WithTink.load(secrets, beans) : new Loaded(Keyring.EMPTY, Set.of(), Optional.empty()));
        if (!secrets.isEmpty()) {
            requireAny(PROPERTY);
        }
    }

    @Override
    public Keyring get() {
        return loaded.obtain().keyring();
    }

    void requireAny(String property) {
        if (!hasTink) {
            throw new SetupException(
                    property + " is set, and Google Tink is not on the class path.",
                    "Add com.google.crypto.tink:tink.");
        }
        if (loaded.obtain().ids().isEmpty()) {
            throw new SetupException(
                    property + " is set, and the application has no key.",
                    "Set " + PROPERTY + ".<id> to " + HOW_TO_MAKE_ONE
                            + ". Or define a KeysetHandle bean with AES256_GCM_HKDF keys.");
        }
    }

    /** Returns the id of the key that a property names. */
    String idOf(String property, String name) {
        requireAny(property);
        Loaded keys = loaded.obtain();
        return Optional.of(name)
                .filter(keys.ids()::contains)
                .or(() -> keys.primary().filter(id -> name.equals("primary")))
                .orElseThrow(() -> new SetupException(
                        property + " is not the id of a key.",
                        "Set it to one of " + keys.ids() + (keys.primary().isPresent() ? ", or to primary." : ".")));
    }

    /** Is loaded only if Tink is there. */
    private static final class WithTink {
        static Loaded load(Map<String, String> secrets, ConfigurableListableBeanFactory beans) {
            TinkKeyring keyring = new TinkKeyring();
            KeysetHandle keyset = beans.containsBean("chunk4jKeysetHandle")
                    ? beans.getBean("chunk4jKeysetHandle", KeysetHandle.class)
                    : beans.getBeanProvider(KeysetHandle.class).getIfUnique();
            Optional<String> primary = keyset == null ? Optional.empty() : keyring.addAll(keyset);
            secrets.forEach((id, secret) -> keyring.add(validId(id), validSecret(id, secret)));
            return new Loaded(keyring, keyring.ids(), primary);
        }

        private static String validId(String id) {
            if (!Manifest.KEY_ID.matcher(id).matches()) {
                throw new SetupException(
                        "An id under " + PROPERTY + " is not allowed.",
                        "Give each key an id of 1 to 32 letters, digits, dashes and underscores. In an environment variable, use only letters and digits; they are read in lower case.");
            }
            return id;
        }

        private static byte[] validSecret(String id, String base64) {
            String found;
            try {
                byte[] secret = Base64.getDecoder().decode(base64.strip());
                if (secret.length == TinkKeyring.KEY_SIZE) {
                    return secret;
                }
                found = "has " + secret.length + " bytes";
            } catch (IllegalArgumentException e) {
                found = "is not base64";
            }
            throw new SetupException(
                    "The key " + PROPERTY + "." + id + " " + found + ".", "Set it to " + HOW_TO_MAKE_ONE);
        }
    }
}
