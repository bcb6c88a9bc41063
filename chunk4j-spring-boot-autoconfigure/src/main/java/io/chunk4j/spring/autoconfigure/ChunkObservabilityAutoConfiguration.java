package io.chunk4j.spring.autoconfigure;

import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.spring.internal.observe.ChunkEvents;
import io.chunk4j.spring.internal.observe.ChunkMetrics;
import io.chunk4j.spring.internal.observe.HealthIndicatorFactory;
import io.chunk4j.spring.internal.observe.PendingEndpoint;
import io.micrometer.core.instrument.MeterRegistry;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.context.annotation.Lazy;

/** Sets up the application events and, each where its library is present, the metrics, the endpoint and the health indicator. */
@AutoConfiguration(after = ChunkAutoConfiguration.class)
@ConditionalOnBean(ChunkRuntime.class)
public final class ChunkObservabilityAutoConfiguration {

    ChunkObservabilityAutoConfiguration() {}

    @Bean
    @Lazy(false)
    ChunkEvents chunk4jEvents(ChunkRuntime runtime, ApplicationEventPublisher publisher) {
        return new ChunkEvents(runtime.reporter(), publisher);
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(MeterRegistry.class)
    static final class Metrics {

        /** A {@code MeterBinder} would miss everything before a lazy registry's first use. */
        @Bean
        @Lazy(false)
        SmartInitializingSingleton chunk4jMetrics(ChunkRuntime runtime, ObjectProvider<MeterRegistry> registries) {
            return () -> registries.ifUnique(registry -> ChunkMetrics.bind(runtime, registry));
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
    static final class Actuator {

        @Bean
        @ConditionalOnAvailableEndpoint
        PendingEndpoint chunk4jEndpoint(ChunkRuntime runtime) {
            return new PendingEndpoint(runtime.reporter(), runtime.clock());
        }

        /** Hides the keys even where the application shows the values of its properties. */
        @Bean
        SanitizingFunction chunk4jKeySanitizer() {
            return data -> PropertyWarnings.letters(data.getKey()).startsWith("chunk4jencryptionkeys")
                    ? data.withSanitizedValue()
                    : data;
        }
    }

    @Configuration(proxyBeanMethods = false)
    @Conditional(OnHealthIndicator.class)
    @ImportRuntimeHints(HealthIndicatorFactory.Hints.class)
    static final class Health {

        /** Spring may create a factory bean early, to learn its type, so this one depends on nothing until it is asked. */
        @Bean
        @ConditionalOnMissingBean(name = "chunk4jHealthIndicator")
        HealthIndicatorFactory chunk4jHealthIndicator(
                ConfigurableListableBeanFactory beans, ObjectProvider<ChunkRuntime> runtime) {
            return new HealthIndicatorFactory(beans.getBeanClassLoader(), runtime::getObject);
        }
    }
}
