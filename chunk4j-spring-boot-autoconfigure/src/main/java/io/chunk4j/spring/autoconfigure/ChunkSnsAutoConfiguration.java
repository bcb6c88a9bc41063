package io.chunk4j.spring.autoconfigure;

import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sns.internal.SnsTransport;
import io.chunk4j.spring.internal.aws.ClientPostProcessor;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ImportRuntimeHints;
import software.amazon.awssdk.services.sns.SnsAsyncClient;
import software.amazon.awssdk.services.sns.SnsClient;

/** Decorates the application's SNS clients when {@code chunk4j.sns.enabled} is true. */
@AutoConfiguration(after = ChunkAutoConfiguration.class)
@ConditionalOnClass(SnsClient.class)
@ConditionalOnBean(ChunkRuntime.class)
@ConditionalOnProperty("chunk4j.sns.enabled")
@EnableConfigurationProperties(SnsProperties.class)
@ImportRuntimeHints(ChunkSnsAutoConfiguration.Hints.class)
public final class ChunkSnsAutoConfiguration {
    private static final List<Class<?>> CLIENTS = List.of(SnsAsyncClient.class, SnsClient.class);

    ChunkSnsAutoConfiguration() {}

    @Bean
    static ClientPostProcessor<SnsTransport> chunk4jSnsClientPostProcessor(ConfigurableListableBeanFactory beans) {
        return new ClientPostProcessor<>(beans, CLIENTS, SnsTransport.class, SnsTransport::wrap);
    }

    @Bean
    SnsTransport chunk4jSnsTransport(ChunkRuntime runtime) {
        return new SnsTransport(runtime);
    }

    static final class Hints implements RuntimeHintsRegistrar {
        @Override
        public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
            ClientPostProcessor.registerHints(hints, CLIENTS);
        }
    }
}
