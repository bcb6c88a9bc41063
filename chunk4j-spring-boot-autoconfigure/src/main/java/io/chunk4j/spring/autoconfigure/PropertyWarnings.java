package io.chunk4j.spring.autoconfigure;

import io.chunk4j.ChunkException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.env.Environment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.util.ClassUtils;
import org.springframework.util.unit.DataSize;

/**
 * Finds the settings that Spring Boot accepts in silence and that are probably mistakes: a key that nothing reads, and
 * a duration or size without a unit. Neither stops start-up, since the key may be one that a newer version reads, unless it is a misspelt switch for encryption.
 */
final class PropertyWarnings {

    private static final Logger LOG = System.getLogger(PropertyWarnings.class.getName());
    private static final ConfigurationPropertyName ROOT = ConfigurationPropertyName.of("chunk4j");
    private static final ConfigurationPropertyName DESTINATIONS = ROOT.append("destinations");

    /** Variables such as CHUNK4J_VERSION, or Kubernetes's CHUNK4J_SERVICE_HOST, are further than this from any key. */
    private static final int MAX_TYPOS = 2;

    private PropertyWarnings() {}

    static void log(Environment environment) {
        of(environment).forEach(warning -> LOG.log(Level.WARNING, warning));
    }

    /** For an application that has an active key. */
    static void logClearTransports(Environment environment, @Nullable ClassLoader loader) {
        Map.of(
                        "sqs",
                        "software.amazon.awssdk.services.sqs.SqsClient",
                        "sns",
                        "software.amazon.awssdk.services.sns.SnsClient",
                        "jms",
                        "jakarta.jms.ConnectionFactory")
                .forEach((transport, client) -> {
                    String property = "chunk4j." + transport + ".enabled";
                    if (ClassUtils.isPresent(client, loader)
                            && !environment.getProperty(property, Boolean.class, !transport.equals("sns"))) {
                        LOG.log(
                                Level.WARNING,
                                "An encryption key is active, and " + property
                                        + " is false, so whatever is sent there is in clear.");
                    }
                });
    }

    static Set<String> of(Environment environment) {
        Binder binder = Binder.get(environment);
        Set<String> warnings = new LinkedHashSet<>();
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            if (source instanceof IterableConfigurationPropertySource names) {
                boolean variables = source.getUnderlyingSource() instanceof SystemEnvironmentPropertySource;
                names.stream()
                        .filter(ROOT::isAncestorOf)
                        .map(source::getConfigurationProperty)
                        .flatMap(property -> property == null ? null : check(property, variables, binder).stream())
                        .forEach(warnings::add);
            }
        }
        return warnings;
    }

    private static Optional<String> check(ConfigurationProperty property, boolean variable, Binder binder) {
        ConfigurationPropertyName name = property.getName();
        Map<String, Class<?>> keys = PropertyKeys.general();
        if (DESTINATIONS.isAncestorOf(name)) {
            keys.putAll(PropertyKeys.ofDestination(name.chop(3).toString()));
        }
        for (Map.Entry<String, Class<?>> key : keys.entrySet()) {
            if ((key.getValue() == Map.class || key.getValue() == List.class)
                    && (parse(key.getKey()).isAncestorOf(name)
                            || (variable
                                    && parse(key.getKey().replace('-', '.')).isAncestorOf(name)))) {
                return Optional.empty();
            }
            // A variable may have an underscore for each dash.
            if (name.equals(parse(key.getKey()))
                    || (variable && name.equals(parse(key.getKey().replace('-', '.'))))) {
                return missingUnit(key.getKey(), key.getValue(), binder);
            }
        }
        // YAML gives an empty value to a section that has nothing in it.
        if (property.getValue().toString().isEmpty()
                && (name.equals(DESTINATIONS)
                        || keys.keySet().stream().anyMatch(key -> name.isAncestorOf(parse(key))))) {
            return Optional.empty();
        }
        return unknown(property, variable, keys);
    }

    /** Never gives the value, which may be a secret. */
    private static Optional<String> unknown(
            ConfigurationProperty property, boolean variable, Map<String, Class<?>> keys) {
        ConfigurationPropertyName name = property.getName();
        // The key may be a destination's, with the word misspelt or with dots in a name that has no brackets.
        for (int end = 3; end < name.getNumberOfElements(); end++) {
            keys.putAll(PropertyKeys.ofDestination(destinationPrefix(name, end)));
        }
        String given = letters(name.toString());
        String nearest = Collections.min(keys.keySet(), Comparator.comparingInt(key -> distance(given, letters(key))));
        if (variable && distance(given, letters(nearest)) > MAX_TYPOS) {
            return Optional.empty();
        }
        if (distance(given, letters(nearest)) <= MAX_TYPOS && nearest.matches(".*encryption\\.(active-key|required)")) {
            throw new ChunkException(
                    "The property " + name + " is not one of chunk4j's, and would leave messages unprotected. Spell it "
                            + nearest + ". It was set in " + property.getOrigin() + ".");
        }
        return Optional.of("The property " + name + " is not one of chunk4j's, and has no effect. The nearest is "
                + nearest + ". It was set in " + property.getOrigin() + ".");
    }

    /** Judges the value that is in force, with its placeholders resolved. */
    private static Optional<String> missingUnit(String key, Class<?> type, Binder binder) {
        if (type != Duration.class && type != DataSize.class) {
            return Optional.empty();
        }
        String value = binder.bind(parse(key), Bindable.of(Object.class))
                .map(Object::toString)
                .orElse("");
        if (value == null || !value.strip().matches("\\+?0*[1-9]\\d*")) {
            return Optional.empty();
        }
        String advice = type == Duration.class
                ? "milliseconds. Add a unit: ms, s, m, h or d."
                : "bytes. Add a unit: B, KB, MB or GB.";
        return Optional.of("The property " + key + " has no unit, so it is read as " + value.strip() + " " + advice);
    }

    /** Takes the elements from the third up to {@code end} as a destination's name. */
    private static String destinationPrefix(ConfigurationPropertyName name, int end) {
        return DESTINATIONS + "["
                + String.join(
                        ".",
                        IntStream.range(2, end)
                                .mapToObj(index -> name.getElement(index, Form.ORIGINAL))
                                .toList())
                + "]";
    }

    private static ConfigurationPropertyName parse(String key) {
        return ConfigurationPropertyName.adapt(key, '.');
    }

    /** Returns what is left of a name however it is spelt: its letters and digits, in lower case. */
    static String letters(String key) {
        return key.toLowerCase(Locale.ROOT).replaceAll("[^\\p{Alnum}]", "");
    }

    /** Returns the Levenshtein distance. */
    private static int distance(String from, String to) {
        int[] row = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 0; i < from.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 0; j < to.length(); j++) {
                int replaced = diagonal + (from.charAt(i) == to.charAt(j) ? 0 : 1);
                diagonal = row[j + 1];
                row[j + 1] = Math.min(replaced, Math.min(row[j], row[j + 1]) + 1);
            }
        }
        return row[to.length()];
    }
}
