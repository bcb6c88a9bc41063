package io.chunk4j.spring.autoconfigure;

import io.awspring.cloud.sqs.operations.SqsOperations;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.spring.internal.aws.ClientPostProcessor;
import io.chunk4j.spring.internal.listener.SqsListenerRegistrar;
import io.chunk4j.spring.internal.sqs.SpringSqsChunking;
import io.chunk4j.spring.internal.stream.SqsStreamSender;
import io.chunk4j.sqs.internal.SqsTransport;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.ImportRuntimeHints;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;

/** Decorates the application's SQS clients, and serves {@code @ChunkedListener} where Spring Cloud AWS is present. */
@AutoConfiguration(after = ChunkAutoConfiguration.class)
@ConditionalOnClass(SqsAsyncClient.class)
@ConditionalOnBean(ChunkRuntime.class)
@ConditionalOnProperty(name = "chunk4j.sqs.enabled", matchIfMissing = true)
@EnableConfigurationProperties(SqsProperties.class)
@ImportRuntimeHints(ChunkSqsAutoConfiguration.Hints.class)
public final class ChunkSqsAutoConfiguration {

    private static final List<Class<?>> CLIENTS = List.of(SqsAsyncClient.class, SqsClient.class);

    ChunkSqsAutoConfiguration() {}

    @Bean
    static ClientPostProcessor<SqsTransport> chunk4jSqsClientPostProcessor(ConfigurableListableBeanFactory beans) {
        return new ClientPostProcessor<>(
                beans,
                CLIENTS,
                SqsTransport.class,
                (transport, bean) -> bean instanceof SqsAsyncClient client
                        ? transport.wrap(client)
                        : transport.wrap((SqsClient) bean));
    }

    @Bean
    SqsTransport chunk4jSqsTransport(ChunkRuntime runtime, SqsProperties properties) {
        return new SqsTransport(runtime, properties.validMaxMessageSize());
    }

    @Bean
    SpringSqsChunking chunk4jSqsChunking(SqsTransport transport) {
        return new SpringSqsChunking(transport);
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "io.awspring.cloud.sqs.config.SqsListenerConfigurer")
    static class Listeners {

        @Bean
        SqsListenerRegistrar chunk4jSqsListenerRegistrar(
                ConfigurableListableBeanFactory beans, SqsTransport transport, ChunkRuntime runtime) {
            return new SqsListenerRegistrar(beans, transport, runtime);
        }

        @Bean
        SqsStreamSender chunk4jSqsStreamSender(
                ObjectProvider<SqsOperations> templates, SqsTransport transport, ChunkRuntime runtime) {
            return new SqsStreamSender(templates, transport, runtime);
        }
    }

    static final class Hints implements RuntimeHintsRegistrar {

        @Override
        public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
            ClientPostProcessor.registerHints(hints, CLIENTS);
        }
    }
}
