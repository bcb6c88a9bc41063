package io.chunk4j.spring.internal.listener;

import io.chunk4j.internal.SetupException;
import io.chunk4j.internal.Texts;
import io.chunk4j.jms.internal.provider.SpringFields;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.spring.Transport;
import jakarta.jms.ConnectionFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.EmbeddedValueResolver;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.jms.annotation.JmsListenerConfigurer;
import org.springframework.jms.config.JmsListenerConfigUtils;
import org.springframework.jms.config.JmsListenerContainerFactory;
import org.springframework.jms.config.JmsListenerEndpointRegistrar;
import org.springframework.jms.config.JmsListenerEndpointRegistry;
import org.springframework.jms.config.MethodJmsListenerEndpoint;
import org.springframework.messaging.handler.annotation.support.DefaultMessageHandlerMethodFactory;
import org.springframework.messaging.handler.annotation.support.MessageHandlerMethodFactory;

/** Puts listeners on JMS containers, with the registry, factories and converters that {@code @JmsListener} would use. */
public final class JmsListenerRegistrar implements ListenerRegistrar, JmsListenerConfigurer, Ordered {

    private static final String DEFAULT_FACTORY = "jmsListenerContainerFactory";

    private final ConfigurableApplicationContext context;
    private final ConfigurableListableBeanFactory beans;
    private final JmsServices services;
    private final List<ListenerDefinition> waiting = new ArrayList<>();
    private @Nullable JmsListenerEndpointRegistrar springs;
    private int generatedIds;

    public JmsListenerRegistrar(ConfigurableApplicationContext context, JmsServices services) {
        this.context = context;
        this.beans = context.getBeanFactory();
        this.services = services;
    }

    @Override
    public Transport transport() {
        return Transport.JMS;
    }

    @Override
    public boolean isActive() {
        return beans.containsBean(JmsListenerConfigUtils.JMS_LISTENER_ANNOTATION_PROCESSOR_BEAN_NAME)
                && (beans.getBeanNamesForType(JmsListenerContainerFactory.class).length > 0
                        || beans.getBeanNamesForType(ConnectionFactory.class).length > 0);
    }

    /** Comes after the application's configurers, to see what they have chosen. */
    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }

    @Override
    public synchronized void configureJmsListeners(JmsListenerEndpointRegistrar registrar) {
        springs = registrar;
        waiting.forEach(this::register);
        waiting.clear();
    }

    @Override
    public synchronized void register(ListenerDefinition listener) {
        JmsListenerEndpointRegistrar registrar = springs;
        if (registrar == null) {
            waiting.add(listener);
            return;
        }
        JmsListenerEndpointRegistry registry = registrar.getEndpointRegistry();
        if (registry == null) {
            registry = beans.getBean(
                    JmsListenerConfigUtils.JMS_LISTENER_ENDPOINT_REGISTRY_BEAN_NAME, JmsListenerEndpointRegistry.class);
        }
        if (!listener.id().isEmpty() && registry.getListenerContainer(listener.id()) != null) {
            throw new SetupException(
                    listener + " has the id " + Texts.quote(listener.id()) + ", which another listener has too.",
                    "Give each listener its own id, or none.");
        }
        registry.registerListenerContainer(
                endpointFor(listener, registrar), factoryFor(listener, registrar), context.isRunning());
    }

    private MethodJmsListenerEndpoint endpointFor(ListenerDefinition listener, JmsListenerEndpointRegistrar registrar) {
        MethodJmsListenerEndpoint endpoint = new ChunkedJmsEndpoint(listener, services);
        endpoint.setId(listener.id().isEmpty() ? "chunk4j-jms-" + generatedIds++ : listener.id());
        endpoint.setEmbeddedValueResolver(new EmbeddedValueResolver(beans));
        endpoint.setMessageHandlerMethodFactory(
                Objects.requireNonNullElseGet(registrar.getMessageHandlerMethodFactory(), this::defaultMethodFactory));
        return endpoint;
    }

    private MessageHandlerMethodFactory defaultMethodFactory() {
        DefaultMessageHandlerMethodFactory factory = new DefaultMessageHandlerMethodFactory();
        factory.setBeanFactory(beans);
        factory.afterPropertiesSet();
        return factory;
    }

    private JmsListenerContainerFactory<?> factoryFor(
            ListenerDefinition listener, JmsListenerEndpointRegistrar registrar) {
        if (listener.containerFactory().isEmpty()
                && SpringFields.DEFAULT_CONTAINER_FACTORY.read(registrar)
                        instanceof JmsListenerContainerFactory<?> configured) {
            return configured;
        }
        String name = listener.containerFactory().isEmpty() ? DEFAULT_FACTORY : listener.containerFactory();
        if (beans.containsBean(name) && beans.getBean(name) instanceof JmsListenerContainerFactory<?> factory) {
            return factory;
        }
        throw new SetupException(
                listener + " needs a JmsListenerContainerFactory bean named " + Texts.quote(name)
                        + ", and there is none.",
                "Define that bean, or name another in containerFactory.");
    }
}
