package io.chunk4j.spring.internal.sqs;

import io.chunk4j.sqs.internal.SqsTransport;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.NamedBeanHolder;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;

/** Decorates every SQS client bean, Spring Cloud AWS's and the application's own, on whichever thread creates it. */
public final class SqsClientPostProcessor implements BeanPostProcessor {

    private final ConfigurableListableBeanFactory beans;
    private final Set<String> decorated = ConcurrentHashMap.newKeySet();

    public SqsClientPostProcessor(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        if (!(bean instanceof SqsAsyncClient || bean instanceof SqsClient) || isMock(bean)) {
            return bean;
        }
        // A client that is built on a decorated one, or is a scope's proxy for one, chops and stitches already.
        boolean builtOnDecorated =
                Arrays.stream(beans.getDependenciesForBean(beanName)).anyMatch(decorated::contains)
                        && !isSdkClient(bean);
        decorated.add(beanName);
        if (builtOnDecorated || SqsTransport.isDecorated(bean) || beans.containsBean("scopedTarget." + beanName)) {
            return bean;
        }
        NamedBeanHolder<SqsTransport> holder = beans.resolveNamedBean(SqsTransport.class);
        // Beans that use the client as they are destroyed must find the transport still open.
        beans.registerDependentBean(holder.getBeanName(), beanName);
        SqsTransport transport = holder.getBeanInstance();
        return ClientBeanProxy.of(
                bean,
                bean instanceof SqsAsyncClient client ? transport.wrap(client) : transport.wrap((SqsClient) bean));
    }

    /** No queue is behind a mock, and its test expects exactly the calls that the application makes. */
    private static boolean isMock(Object bean) {
        return bean.getClass().getName().contains("$MockitoMock$");
    }

    private static boolean isSdkClient(Object bean) {
        return AopProxyUtils.ultimateTargetClass(bean).getName().startsWith("software.amazon.awssdk.");
    }
}
