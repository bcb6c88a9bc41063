package io.chunk4j.spring.internal.jms;

import io.chunk4j.jms.internal.message.BodyKind;
import io.chunk4j.jms.internal.provider.SpringFields;
import jakarta.jms.Connection;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.ConnectionMetaData;
import jakarta.jms.JMSConsumer;
import jakarta.jms.JMSContext;
import jakarta.jms.JMSProducer;
import jakarta.jms.MessageConsumer;
import jakarta.jms.MessageProducer;
import jakarta.jms.Session;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.core.InfrastructureProxy;
import org.springframework.jms.connection.SessionProxy;

/** Declares the JMS transport's proxies and reflection for native images. */
public final class JmsHints implements RuntimeHintsRegistrar {

    @Override
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
        Stream.<Class<?>>concat(
                        Stream.of(
                                Connection.class,
                                ConnectionMetaData.class,
                                Session.class,
                                SessionProxy.class,
                                MessageProducer.class,
                                MessageConsumer.class,
                                JMSContext.class,
                                JMSProducer.class,
                                JMSConsumer.class),
                        Stream.of(BodyKind.values()).map(BodyKind::type))
                .forEach(type -> {
                    hints.proxies().registerJdkProxy(type);
                    hints.reflection().registerType(type, MemberCategory.INVOKE_PUBLIC_METHODS);
                });
        hints.proxies()
                .registerJdkProxy(
                        AopProxyUtils.completeJdkProxyInterfaces(ConnectionFactory.class, InfrastructureProxy.class));
        for (SpringFields field : SpringFields.values()) {
            hints.reflection()
                    .registerTypeIfPresent(classLoader, field.className(), hint -> hint.withField(field.fieldName()));
        }
        GenericJsonConverter.MAPPERS.forEach(field -> hints.reflection()
                .registerTypeIfPresent(classLoader, field.className(), MemberCategory.INVOKE_DECLARED_METHODS));
        for (String mapper :
                List.of("tools.jackson.databind.ObjectMapper", "com.fasterxml.jackson.databind.ObjectMapper")) {
            hints.reflection().registerTypeIfPresent(classLoader, mapper, MemberCategory.INVOKE_PUBLIC_METHODS);
        }
    }
}
