package io.chunk4j.spring.internal.jms;

import jakarta.jms.ConnectionFactory;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.core.Ordered;
import org.springframework.core.PriorityOrdered;
import org.springframework.jms.config.AbstractJmsListenerContainerFactory;
import org.springframework.jms.connection.JmsTransactionManager;
import org.springframework.jms.connection.TransactionAwareConnectionFactoryProxy;
import org.springframework.jms.core.JmsMessagingTemplate;
import org.springframework.jms.support.JmsAccessor;

/**
 * Gives a wrapped connection factory to the beans that use one. The factory bean itself is left alone, so that it can
 * still be injected by its class, and Boot can still unwrap it for listeners, health and metrics.
 */
public final class JmsBeanPostProcessor implements BeanPostProcessor, PriorityOrdered {

    /** It is not public, and Spring 6 does not have it. */
    static final String JMS_CLIENT = "org.springframework.jms.core.DefaultJmsClient";

    private final Supplier<JmsTransport> transport;

    /** The transport is asked for at the first connection, since post-processors are made before other beans. */
    public JmsBeanPostProcessor(Supplier<JmsTransport> transport) {
        this.transport = transport;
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
        return bean;
    }

    private void equip(@Nullable Object bean) {
        if (bean instanceof JmsAccessor accessor) {
            replace(accessor.getConnectionFactory(), accessor::setConnectionFactory);
        } else if (bean instanceof JmsTransactionManager manager) {
            replace(manager.getConnectionFactory(), manager::setConnectionFactory);
        } else if (bean instanceof AbstractJmsListenerContainerFactory<?> factory) {
            replace(
                    (ConnectionFactory)
                            Fields.read(factory, AbstractJmsListenerContainerFactory.class, "connectionFactory"),
                    factory::setConnectionFactory);
        } else if (bean instanceof TransactionAwareConnectionFactoryProxy aware) {
            // It must know a wrapped transaction manager's connections, and is equipped in place.
            replace(aware, same -> {});
        } else if (bean instanceof JmsMessagingTemplate) {
            equip(Fields.read(bean, JmsMessagingTemplate.class, "jmsTemplate"));
        } else if (bean != null && bean.getClass().getName().equals(JMS_CLIENT)) {
            equip(Fields.read(bean, bean.getClass(), "jmsTemplate"));
        }
    }

    private void replace(@Nullable ConnectionFactory factory, Consumer<ConnectionFactory> setter) {
        if (factory != null) {
            setter.accept(ChunkingConnectionFactory.wrap(factory, transport));
        }
    }
}
