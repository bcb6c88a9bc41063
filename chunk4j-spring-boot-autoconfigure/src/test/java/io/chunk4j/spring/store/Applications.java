package io.chunk4j.spring.store;

import io.chunk4j.spring.autoconfigure.ChunkAutoConfiguration;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** Builds applications that have chunk4j and a store, and no transport. */
final class Applications {

    private Applications() {}

    static ApplicationContextRunner of(List<Class<?>> autoConfigurations, List<String> properties) {
        return new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(withChunk4j(autoConfigurations)))
                .withPropertyValues(properties.toArray(String[]::new));
    }

    /** Returns one that stays up until it is closed. */
    static ConfigurableApplicationContext start(List<Class<?>> autoConfigurations, List<String> properties) {
        AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
        TestPropertyValues.of(properties).applyTo(context);
        context.register(withChunk4j(autoConfigurations));
        context.refresh();
        return context;
    }

    private static Class<?>[] withChunk4j(List<Class<?>> others) {
        return Stream.concat(Stream.of(ChunkAutoConfiguration.class), others.stream())
                .toArray(Class<?>[]::new);
    }
}
