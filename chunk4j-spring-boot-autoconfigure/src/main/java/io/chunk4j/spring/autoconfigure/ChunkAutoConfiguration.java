package io.chunk4j.spring.autoconfigure;

import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.runtime.Optionals;
import io.chunk4j.spring.ChunkedTemplate;
import io.chunk4j.spring.internal.listener.ChunkedListenerPostProcessor;
import io.chunk4j.spring.internal.stream.StreamSender;
import io.chunk4j.spring.internal.stream.StreamTemplate;
import io.chunk4j.store.ChunkStore;
import java.time.Clock;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.LazyInitializationExcludeFilter;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;

/** Sets up what every transport shares, and the processing of {@code @ChunkedListener}. */
@AutoConfiguration
@ConditionalOnProperty(name = "chunk4j.enabled", matchIfMissing = true)
@EnableConfigurationProperties({ChunkProperties.class, StoreProperties.class})
@ImportRuntimeHints(PropertyKeys.Hints.class)
public final class ChunkAutoConfiguration {

    ChunkAutoConfiguration() {}

    @Bean
    static ChunkedListenerPostProcessor chunkedListenerPostProcessor(ConfigurableListableBeanFactory beans) {
        return new ChunkedListenerPostProcessor(beans);
    }

    /** A lazy listener would never start, and a lazy runtime or store would hide a bad set-up until the first message. */
    @Bean
    static LazyInitializationExcludeFilter chunk4jEagerBeans() {
        return (name, definition, type) -> type == ChunkRuntime.class
                || ChunkStore.class.isAssignableFrom(type)
                || !ChunkedListenerPostProcessor.listenersOf(type).isEmpty();
    }

    @Bean
    ChunkRuntime chunk4jRuntime(
            ChunkProperties properties,
            StoreProperties store,
            ObjectProvider<ChunkStore> stores,
            Environment environment,
            ConfigurableListableBeanFactory beans) {
        PropertyWarnings.log(environment);
        Keys keys = new Keys(properties.encryption().keys(), beans);
        Policies policies = properties.policies(keys);
        if (policies.encryptsAny()) {
            PropertyWarnings.logClearTransports(environment, beans.getBeanClassLoader());
        }
        Supplier<Optional<ChunkStore>> configured =
                SingletonSupplier.of(() -> Optional.ofNullable(stores.getIfAvailable()));
        return new ChunkRuntime(
                properties.limits(),
                policies,
                store.validRetention(),
                () -> configured.get().orElse(null),
                new Optionals(
                        properties.allowedObjects(),
                        SingletonSupplier.of(() -> BucketClient.find(beans))::obtain,
                        properties.offload().validDeleteAfter(),
                        keys,
                        policies.usesEncryption()),
                Clock.systemUTC());
    }

    /** The runtime asks for the S3 client only when it needs it, since that bean may be created later. */
    @Bean
    SmartInitializingSingleton chunk4jBucketCheck(ChunkRuntime runtime) {
        return runtime.buckets()::requireClient;
    }

    @Bean
    ChunkedTemplate chunk4jTemplate(ObjectProvider<StreamSender> senders) {
        return new StreamTemplate(senders);
    }
}
