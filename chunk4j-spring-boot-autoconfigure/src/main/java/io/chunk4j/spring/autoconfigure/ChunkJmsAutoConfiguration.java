package io.chunk4j.spring.autoconfigure;

import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.jms.internal.ChunkingConnectionFactory;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.spring.JmsChunking;
import io.chunk4j.spring.internal.jms.JmsBeanPostProcessor;
import io.chunk4j.spring.internal.jms.JmsHints;
import io.chunk4j.spring.internal.listener.JmsListenerRegistrar;
import io.chunk4j.spring.internal.stream.JmsStreamSender;
import jakarta.jms.ConnectionFactory;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.context.annotation.Lazy;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.util.function.SingletonSupplier;

/** Makes the application's JMS templates, clients and listeners chop and stitch. */
@AutoConfiguration(after = ChunkAutoConfiguration.class)
@ConditionalOnClass({ConnectionFactory.class, JmsTemplate.class})
@ConditionalOnBean(ChunkRuntime.class)
@ConditionalOnProperty(name = "chunk4j.jms.enabled", matchIfMissing = true)
@EnableConfigurationProperties(JmsProperties.class)
@ImportRuntimeHints(JmsHints.class)
public final class ChunkJmsAutoConfiguration {

    ChunkJmsAutoConfiguration() {}

    @Bean
    static JmsBeanPostProcessor chunk4jJmsBeanPostProcessor(BeanFactory beans) {
        return new JmsBeanPostProcessor(SingletonSupplier.of(() -> beans.getBean(JmsServices.class))::obtain);
    }

    /** Never lazy, so that a bad property stops start-up. */
    @Bean
    @Lazy(false)
    JmsServices chunk4jJmsServices(ChunkRuntime runtime, JmsProperties properties, ChunkProperties general) {
        return new JmsServices(runtime, properties.settings(general.destinations()));
    }

    @Bean
    JmsChunking chunk4jJmsTransport(JmsServices services) {
        return factory -> ChunkingConnectionFactory.wrap(factory, () -> services);
    }

    @Bean
    JmsListenerRegistrar chunk4jJmsListenerRegistrar(ConfigurableApplicationContext context, JmsServices services) {
        return new JmsListenerRegistrar(context, services);
    }

    @Bean
    JmsStreamSender chunk4jJmsStreamSender(ObjectProvider<JmsTemplate> templates, ChunkRuntime runtime) {
        return new JmsStreamSender(templates, runtime);
    }
}
