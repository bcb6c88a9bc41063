package io.chunk4j.spring.internal.jms;

import jakarta.jms.Connection;
import jakarta.jms.ConnectionMetaData;
import jakarta.jms.MessageProducer;
import jakarta.jms.TopicSubscriber;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.jms.config.AbstractJmsListenerContainerFactory;
import org.springframework.jms.config.JmsListenerEndpointRegistrar;
import org.springframework.jms.connection.JmsResourceHolder;
import org.springframework.jms.connection.SessionProxy;
import org.springframework.jms.connection.TransactionAwareConnectionFactoryProxy;
import org.springframework.jms.core.JmsMessagingTemplate;

/** Declares the JMS transport's proxies and reflection for native images. */
public final class JmsHints implements RuntimeHintsRegistrar {

    @Override
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
        Stream.<Class<?>>concat(
                        Stream.of(
                                Connection.class,
                                ConnectionMetaData.class,
                                SessionProxy.class,
                                MessageProducer.class,
                                TopicSubscriber.class),
                        Stream.of(BodyKind.values()).map(BodyKind::type))
                .forEach(type -> {
                    hints.proxies().registerJdkProxy(type);
                    hints.reflection().registerType(type, MemberCategory.INVOKE_PUBLIC_METHODS);
                });
        Map.of(
                        AbstractJmsListenerContainerFactory.class.getName(),
                        "connectionFactory",
                        JmsListenerEndpointRegistrar.class.getName(),
                        "containerFactory",
                        JmsMessagingTemplate.class.getName(),
                        "jmsTemplate",
                        JmsBeanPostProcessor.JMS_CLIENT,
                        "jmsTemplate",
                        JmsResourceHolder.class.getName(),
                        "sessions",
                        TransactionAwareConnectionFactoryProxy.class.getName(),
                        "targetConnectionFactory")
                .forEach((type, field) ->
                        hints.reflection().registerTypeIfPresent(classLoader, type, hint -> hint.withField(field)));
        GenericJsonConverter.MAPPER_FIELDS.forEach((type, field) -> hints.reflection()
                .registerTypeIfPresent(
                        classLoader,
                        type,
                        hint -> hint.withField(field).withMembers(MemberCategory.INVOKE_DECLARED_METHODS)));
        for (String mapper :
                List.of("tools.jackson.databind.ObjectMapper", "com.fasterxml.jackson.databind.ObjectMapper")) {
            hints.reflection().registerTypeIfPresent(classLoader, mapper, MemberCategory.INVOKE_PUBLIC_METHODS);
        }
    }
}
