package io.chunk4j.spring.internal.jms;

import io.chunk4j.jms.internal.ChunkingConnectionFactory;
import io.chunk4j.jms.internal.provider.SpringFields;
import io.chunk4j.jms.internal.session.JmsServices;
import jakarta.jms.ConnectionFactory;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.core.Ordered;
import org.springframework.core.PriorityOrdered;
import org.springframework.jms.config.AbstractJmsListenerContainerFactory;
import org.springframework.jms.connection.JmsTransactionManager;
import org.springframework.jms.core.JmsMessagingTemplate;
import org.springframework.jms.support.JmsAccessor;

/**
 * Wraps the connection factories that are beans, for whatever uses them, and the others for the beans that hold one:
 * Boot's listeners, for instance, get the provider's factory from beneath the cache.
 */
public final class JmsBeanPostProcessor implements BeanPostProcessor, PriorityOrdered {

    private final Supplier<JmsServices> services;

    /** The services are asked for at the first connection, since post-processors are made before other beans. */
    public JmsBeanPostProcessor(Supplier<JmsServices> services) {
        this.services = services;
    }

    /** Runs before any post-processor that hides a bean behind a proxy. */
    @Override
    public int getOrder() {
        return Ordered.LOWEST_PRECEDENCE;
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String beanName) {
        equip(bean);
        return bean;
    }

    /** Covers the products of factory beans, and beans that choose their factory while they initialise. */
    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        equip(bean);
        return bean instanceof ConnectionFactory factory ? ChunkingConnectionFactory.wrapBean(factory, services) : bean;
    }

    private void equip(@Nullable Object bean) {
        if (bean instanceof JmsAccessor accessor) {
            replace(accessor.getConnectionFactory(), accessor::setConnectionFactory);
        } else if (bean instanceof JmsTransactionManager manager) {
            replace(manager.getConnectionFactory(), manager::setConnectionFactory);
        } else if (bean instanceof AbstractJmsListenerContainerFactory<?> factory) {
            replace((ConnectionFactory) SpringFields.CONNECTION_FACTORY.read(factory), factory::setConnectionFactory);
        } else if (bean instanceof JmsMessagingTemplate messaging) {
            equip(messaging.getJmsTemplate());
        } else if (bean != null && SpringFields.CLIENT_TEMPLATE.belongsTo(bean)) {
            equip(SpringFields.CLIENT_TEMPLATE.read(bean));
        }
    }

    private void replace(@Nullable ConnectionFactory factory, Consumer<ConnectionFactory> setter) {
        if (factory != null) {
            setter.accept(ChunkingConnectionFactory.wrap(factory, services));
        }
    }
}
