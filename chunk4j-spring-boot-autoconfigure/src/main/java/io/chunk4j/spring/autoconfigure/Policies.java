package io.chunk4j.spring.autoconfigure;

import static java.util.Objects.requireNonNull;

import io.chunk4j.internal.Texts;
import io.chunk4j.internal.settings.Encryption;
import io.chunk4j.internal.settings.Policy;
import java.lang.System.Logger.Level;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The settings of each destination. An override counts for the exact name. But an environment variable cannot spell most names, so
 * a near miss gets a warning, and the override's encryption, since the mistake must not send in clear. Thread-safe.
 */
final class Policies implements Function<String, Policy> {
    private static final int REMEMBERED = 1000;

    private final Policy general;
    private final Map<String, Policy> overridden;
    private final Map<String, String> byLetters = new HashMap<>();
    private final Map<String, Policy> others = new ConcurrentHashMap<>();

    Policies(Policy general, Map<String, Policy> overridden) {
        this.general = general;
        this.overridden = overridden;
        // What follows the last separator of a URL or an ARN is the name.
        overridden
                .keySet()
                .forEach(key ->
                        byLetters.put(PropertyWarnings.letters(key.replaceFirst("^(https?://.*/|arn:.*:)", "")), key));
    }

    @Override
    public Policy apply(String name) {
        Policy own = overridden.isEmpty() ? general : overridden.get(name);
        if (own != null) {
            return own;
        }
        if (others.size() > REMEMBERED) {
            others.values().removeIf(general::equals);
        }
        return others.computeIfAbsent(name, this::withoutOverride);
    }

    boolean encryptsAny() {
        return all().anyMatch(Policy::encrypts);
    }

    boolean usesEncryption() {
        return all().anyMatch(policy -> !policy.encryption().equals(Encryption.NONE));
    }

    private Stream<Policy> all() {
        return Stream.concat(Stream.of(general), overridden.values().stream());
    }

    private Policy withoutOverride(String name) {
        String near = byLetters.get(PropertyWarnings.letters(name));
        if (near == null) {
            return general;
        }
        System.getLogger(Policies.class.getName())
                .log(
                        Level.WARNING,
                        "chunk4j.destinations[" + near + "] is not the exact name of " + Texts.quote(name)
                                + ", so only what it says to encrypt or require applies there. If it is meant for that destination, put that name in the brackets.");
        return general.with(
                general.encryption().or(requireNonNull(overridden.get(near)).encryption()));
    }
}
