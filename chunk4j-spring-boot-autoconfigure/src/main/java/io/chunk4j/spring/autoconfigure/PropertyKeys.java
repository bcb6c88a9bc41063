package io.chunk4j.spring.autoconfigure;

import java.lang.reflect.RecordComponent;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.BindableRuntimeHintsRegistrar;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;

/** The keys that chunk4j reads, each with the type of its value. They come from the records that they are bound to. */
final class PropertyKeys {

    /** All of them, in use or not: one configuration often serves applications with different transports and stores. */
    private static final List<Class<?>> CLASSES = List.of(
            ChunkProperties.class,
            SqsProperties.class,
            SnsProperties.class,
            JmsProperties.class,
            StoreProperties.class,
            JdbcStoreProperties.class,
            RedisStoreProperties.class);

    private PropertyKeys() {}

    static Map<String, Class<?>> general() {
        Map<String, Class<?>> keys = new LinkedHashMap<>();
        CLASSES.forEach(
                type -> add(type.getAnnotation(ConfigurationProperties.class).value(), type, keys));
        return keys;
    }

    /** Returns the keys of the destination whose overrides begin with the prefix. */
    static Map<String, Class<?>> ofDestination(String prefix) {
        Map<String, Class<?>> keys = new LinkedHashMap<>();
        add(prefix, DestinationProperties.class, keys);
        return keys;
    }

    /** Lets a native image read the records that the application does not bind. */
    static final class Hints extends BindableRuntimeHintsRegistrar {
        Hints() {
            super(CLASSES.toArray(Class<?>[]::new));
        }
    }

    private static void add(String key, Class<?> type, Map<String, Class<?>> keys) {
        if (type.isRecord()) {
            for (RecordComponent component : type.getRecordComponents()) {
                add(key + "." + DataObjectPropertyName.toDashedForm(component.getName()), component.getType(), keys);
            }
        } else if (!key.equals("chunk4j.destinations")) {
            keys.put(key, type);
        }
    }
}
