package io.chunk4j.spring.sqs;

import static org.assertj.core.api.Assertions.assertThat;

import io.awspring.cloud.autoconfigure.core.AwsAutoConfiguration;
import io.awspring.cloud.autoconfigure.core.CredentialsProviderAutoConfiguration;
import io.awspring.cloud.autoconfigure.core.RegionProviderAutoConfiguration;
import io.awspring.cloud.autoconfigure.sqs.SqsAsyncClientCustomizer;
import io.awspring.cloud.autoconfigure.sqs.SqsAutoConfiguration;
import io.awspring.cloud.sqs.operations.SqsTemplate;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.spring.SqsChunking;
import io.chunk4j.spring.autoconfigure.ChunkAutoConfiguration;
import io.chunk4j.spring.autoconfigure.ChunkSqsAutoConfiguration;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.context.PropertyPlaceholderAutoConfiguration;
import org.springframework.boot.context.annotation.Configurations;
import org.springframework.boot.jackson.autoconfigure.JacksonAutoConfiguration;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;

/** An application with the starter and Spring Cloud AWS, whose client goes through {@link StrictSqs}. */
public final class SqsApp implements AutoCloseable {

    public static final List<Class<?>> AUTO_CONFIGURATIONS = List.of(
            PropertyPlaceholderAutoConfiguration.class,
            JacksonAutoConfiguration.class,
            AwsAutoConfiguration.class,
            CredentialsProviderAutoConfiguration.class,
            RegionProviderAutoConfiguration.class,
            SqsAutoConfiguration.class,
            ChunkAutoConfiguration.class,
            ChunkSqsAutoConfiguration.class);

    private final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    private final List<TransportEvent> events = Collections.synchronizedList(new ArrayList<>());
    private final StrictSqs wire;

    /**
     * Starts the application.
     *
     * @param parts a String is a property, a Class is a configuration or an auto-configuration, a List is more parts, and anything else is a bean
     */
    @SuppressWarnings("unchecked")
    public SqsApp(StrictSqs wire, Object... parts) {
        this.wire = wire;
        List<Class<?>> automatic = new ArrayList<>(AUTO_CONFIGURATIONS);
        TestPropertyValues.of(SqsBackend.properties()).applyTo(context);
        for (Object part : flatten(List.of(parts)).toList()) {
            if (part instanceof String property) {
                TestPropertyValues.of(property).applyTo(context);
            } else if (part instanceof Class<?> type && type.isAnnotationPresent(AutoConfiguration.class)) {
                automatic.add(type);
            } else if (part instanceof Class<?> type) {
                context.register(type);
            } else {
                context.registerBean(
                        "bean" + context.getBeanDefinitionCount(), (Class<Object>) part.getClass(), () -> part);
            }
        }
        context.registerBean(SqsAsyncClientCustomizer.class, () -> behind(wire));
        context.getBeanFactory().addBeanPostProcessor(new BeanPostProcessor() {
            @Override
            public Object postProcessAfterInitialization(Object bean, String name) {
                if (bean instanceof ChunkRuntime runtime) {
                    runtime.reporter().addObserver(events::add);
                }
                return bean;
            }
        });
        context.register(Configurations.getClasses(AutoConfigurations.of(automatic.toArray(Class<?>[]::new))));
        context.refresh();
    }

    public static Stream<Object> flatten(List<?> parts) {
        return parts.stream().flatMap(part -> part instanceof List<?> more ? flatten(more) : Stream.of(part));
    }

    /** Returns the bean that puts Spring Cloud AWS's client behind the layer. */
    public static SqsAsyncClientCustomizer behind(StrictSqs wire) {
        return builder -> builder.overrideConfiguration(
                builder.overrideConfiguration().copy(overrides -> overrides.addExecutionInterceptor(wire)));
    }

    public <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    public SqsTemplate template() {
        return bean(SqsTemplate.class);
    }

    public SqsAsyncClient client() {
        return bean(SqsAsyncClient.class);
    }

    /** Returns a sync client that is not a bean, wrapped. */
    public SqsClient syncClient() {
        return bean(SqsChunking.class)
                .wrap(SqsBackend.configure(SqsClient.builder())
                        .overrideConfiguration(overrides -> overrides.addExecutionInterceptor(wire))
                        .build());
    }

    public ChunkRuntime runtime() {
        return bean(ChunkRuntime.class);
    }

    public <T extends TransportEvent> List<T> reported(Class<T> type) {
        return List.copyOf(events).stream()
                .filter(type::isInstance)
                .map(type::cast)
                .toList();
    }

    /** Waits until the queue is empty and the application holds nothing, on the heap or on disk. */
    public void awaitNothingLeft(TestQueue queue) {
        queue.awaitEmpty();
        awaitNothingHeld();
    }

    public void awaitNothingHeld() {
        Awaitility.await().atMost(Duration.ofMinutes(1)).untilAsserted(() -> {
            assertThat(runtime().reporter().pending()).isEmpty();
            assertThat(runtime().localStore().memoryUsed()
                            + runtime().localStore().diskUsed())
                    .isZero();
            assertThat(runtime().deliveryBudget().used()
                            + runtime().streamBudget().used())
                    .isZero();
        });
    }

    @Override
    public void close() {
        context.close();
    }
}
