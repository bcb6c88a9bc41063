package io.chunk4j.spring.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.JmsChunking;
import io.chunk4j.spring.internal.jms.JmsHints;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import jakarta.jms.Connection;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.MessageConsumer;
import jakarta.jms.MessageProducer;
import jakarta.jms.Session;
import jakarta.jms.TextMessage;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.predicate.RuntimeHintsPredicates;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.activemq.autoconfigure.ActiveMQAutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.jms.autoconfigure.JmsAutoConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.core.InfrastructureProxy;
import org.springframework.jms.annotation.EnableJms;
import org.springframework.jms.annotation.JmsListenerConfigurer;
import org.springframework.jms.config.DefaultJmsListenerContainerFactory;
import org.springframework.jms.config.JmsListenerEndpointRegistry;
import org.springframework.jms.connection.CachingConnectionFactory;
import org.springframework.jms.connection.SessionProxy;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.jms.listener.DefaultMessageListenerContainer;

class ChunkJmsAutoConfigurationTest {

    private final ApplicationContextRunner withoutBroker = new ApplicationContextRunner()
            .withConfiguration(AutoConfigurations.of(
                    ChunkAutoConfiguration.class, ChunkJmsAutoConfiguration.class, JmsAutoConfiguration.class));

    private final ApplicationContextRunner runner = withoutBroker
            .withConfiguration(AutoConfigurations.of(ActiveMQAutoConfiguration.class))
            .withPropertyValues(Vendor.CLASSIC.shared().properties().toArray(String[]::new))
            .withPropertyValues("spring.jms.listener.auto-startup=false");

    static class Listener {
        @ChunkedListener(
                value = "orders",
                id = "orders",
                concurrency = "${concurrency:2-5}",
                containerFactory = "${factory:}")
        void receive(String payload) {}
    }

    @Test
    void wrapsTheConnectionFactoryBeanAndKeepsItsClass() {
        runner.withClassLoader(new FilteredClassLoader("software.amazon", "io.awspring"))
                .run(context -> {
                    ConnectionFactory wrapped =
                            context.getBean(JmsTemplate.class).getConnectionFactory();
                    assertThat(context.getBean(ConnectionFactory.class))
                            .isInstanceOf(CachingConnectionFactory.class)
                            .isInstanceOf(InfrastructureProxy.class)
                            .isSameAs(wrapped);
                    assertThat(context.getBean(JmsChunking.class).wrap(wrapped)).isSameAs(wrapped);
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {"chunk4j.enabled=false", "chunk4j.jms.enabled=false"})
    void canBeSwitchedOff(String property) {
        runner.withPropertyValues(property).run(context -> {
            assertThat(context).doesNotHaveBean(JmsChunking.class);
            assertThat(context.getBean(JmsTemplate.class).getConnectionFactory())
                    .isSameAs(context.getBean(ConnectionFactory.class))
                    .isNotInstanceOf(InfrastructureProxy.class);
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"jakarta.jms", "org.springframework.jms"})
    void backsOffWithoutTheJmsClasses(String hidden) {
        withoutBroker
                .withClassLoader(new FilteredClassLoader(hidden))
                .run(context ->
                        assertThat(context).hasSingleBean(ChunkRuntime.class).doesNotHaveBean(JmsChunking.class));
    }

    @Test
    void aListenerWithoutAConnectionFactoryHasNoTransport() {
        withoutBroker
                .withBean(Listener.class)
                .run(context -> assertThat(context).getFailure().hasMessageContaining("has no transport"));
    }

    @ParameterizedTest
    @CsvSource({
        "chunk4j.jms.max-message-size=100B, chunk4j.jms.max-message-size",
        "chunk4j.jms.part-timeout=0s, chunk4j.jms.part-timeout",
        "chunk4j.jms.orphan-timeout=-1s, chunk4j.jms.orphan-timeout",
        "chunk4j.jms.stitch-in=store, Set chunk4j.store.type",
        "chunk4j.destinations[orders].stitch-in=none, stitch-in is none",
        "concurrency=many, concurrency is a number",
        "factory=jmsTemplate, needs a JmsListenerContainerFactory bean"
    })
    void aMistakeStopsStartUpWithItsFix(String property, String expected) {
        runner.withBean(Listener.class)
                .withPropertyValues(property)
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasStackTraceContaining("SetupException")
                        .hasStackTraceContaining(expected));
    }

    @Test
    void aListenerHasBootsSettingsAndItsOwnConcurrency() {
        runner.withBean(Listener.class)
                .withPropertyValues("spring.jms.listener.max-messages-per-task=7")
                .run(context -> {
                    DefaultMessageListenerContainer container = containerIn(context);
                    assertThat(List.of(
                                    container.getConcurrentConsumers(),
                                    container.getMaxConcurrentConsumers(),
                                    container.getMaxMessagesPerTask()))
                            .containsExactly(2, 5, 7);
                    assertThat(container.isRunning()).isFalse();
                    assertThat(container.isSessionTransacted()).isTrue();
                });
    }

    @EnableJms
    static class OwnDefaultFactory {
        @Bean
        JmsListenerConfigurer configurer(ConnectionFactory connections) {
            DefaultJmsListenerContainerFactory factory = new DefaultJmsListenerContainerFactory();
            factory.setConnectionFactory(connections);
            factory.setAutoStartup(false);
            return registrar -> registrar.setContainerFactory(factory);
        }
    }

    @Test
    void aConfigurersFactoryIsUsedAndAcknowledgesOnlyAfterTheListener() {
        runner.withUserConfiguration(OwnDefaultFactory.class)
                .withBean(Listener.class)
                .run(context -> {
                    DefaultMessageListenerContainer container = containerIn(context);
                    assertThat(container.isSessionTransacted()).isFalse();
                    assertThat(container.getSessionAcknowledgeMode()).isEqualTo(Session.CLIENT_ACKNOWLEDGE);
                    assertThat(container.getConnectionFactory()).isInstanceOf(InfrastructureProxy.class);
                });
    }

    @Test
    void declaresItsProxiesForNativeImages() {
        RuntimeHints hints = new RuntimeHints();
        new JmsHints().registerHints(hints, getClass().getClassLoader());

        assertThat(List.of(
                        Connection.class,
                        SessionProxy.class,
                        MessageProducer.class,
                        MessageConsumer.class,
                        TextMessage.class))
                .allMatch(type ->
                        RuntimeHintsPredicates.proxies().forInterfaces(type).test(hints));
    }

    private static DefaultMessageListenerContainer containerIn(BeanFactory beans) {
        return (DefaultMessageListenerContainer)
                beans.getBean(JmsListenerEndpointRegistry.class).getListenerContainer("orders");
    }
}
