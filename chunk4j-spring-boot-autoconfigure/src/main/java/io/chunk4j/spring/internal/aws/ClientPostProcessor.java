package io.chunk4j.spring.internal.aws;

import io.chunk4j.aws.internal.DecoratedClient;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.NamedBeanHolder;

/**
 * Decorates every client bean of one AWS service, Spring Cloud AWS's and the application's own, on whichever thread creates it.
 *
 * @param <T> the bean that decorates them
 */
public final class ClientPostProcessor<T> implements BeanPostProcessor {
    private final ConfigurableListableBeanFactory beans;
    private final List<Class<?>> clientTypes;
    private final Class<T> transportType;
    private final BiFunction<T, Object, Object> wrap;
    private final Set<String> decorated = ConcurrentHashMap.newKeySet();

    public ClientPostProcessor(
            ConfigurableListableBeanFactory beans,
            List<Class<?>> clientTypes,
            Class<T> transportType,
            BiFunction<T, Object, Object> wrap) {
        this.beans = beans;
        this.clientTypes = clientTypes;
        this.transportType = transportType;
        this.wrap = wrap;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        if (clientTypes.stream().noneMatch(type -> type.isInstance(bean)) || isMock(bean)) {
            return bean;
        }
        // A client that is built on a decorated one, or is a scope's proxy for one, chops and stitches already.
        boolean builtOnDecorated =
                Arrays.stream(beans.getDependenciesForBean(beanName)).anyMatch(decorated::contains)
                        && !isSdkClient(bean);
        decorated.add(beanName);
        if (builtOnDecorated || bean instanceof DecoratedClient || beans.containsBean("scopedTarget." + beanName)) {
            return bean;
        }
        NamedBeanHolder<T> holder = beans.resolveNamedBean(transportType);
        // Beans that use the client as they are destroyed must find the transport still open.
        beans.registerDependentBean(holder.getBeanName(), beanName);
        return ClientBeanProxy.of(bean, wrap.apply(holder.getBeanInstance(), bean));
    }

    /** No server is behind a mock, and its test expects exactly the calls that the application makes. */
    private static boolean isMock(Object bean) {
        return bean.getClass().getName().contains("$MockitoMock$");
    }

    private static boolean isSdkClient(Object bean) {
        return AopProxyUtils.ultimateTargetClass(bean).getName().startsWith("software.amazon.awssdk.");
    }

    /** Declares the proxies of clients of these types for a native image. */
    public static void registerHints(RuntimeHints hints, List<Class<?>> clientTypes) {
        for (Class<?> client : clientTypes) {
            hints.proxies().registerJdkProxy(client, DecoratedClient.class);
            hints.proxies().registerJdkProxy(AopProxyUtils.completeJdkProxyInterfaces(client, DecoratedClient.class));
            hints.reflection().registerType(client, MemberCategory.INVOKE_PUBLIC_METHODS);
        }
    }
}
