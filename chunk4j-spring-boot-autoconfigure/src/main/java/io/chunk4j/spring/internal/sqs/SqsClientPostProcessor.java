package io.chunk4j.spring.internal.sqs;

import io.chunk4j.spring.SqsChunking;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;

/** Decorates every SQS client bean, Spring Cloud AWS's and the application's own. */
public final class SqsClientPostProcessor implements BeanPostProcessor {

    private final ConfigurableListableBeanFactory beans;
    private final Set<String> decorated = ConcurrentHashMap.newKeySet();

    public SqsClientPostProcessor(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        if (!(bean instanceof SqsAsyncClient || bean instanceof SqsClient)) {
            return bean;
        }
        // A client that is built on a decorated one, or is a scope's proxy for one, chops and stitches already.
        boolean builtOnDecorated =
                Arrays.stream(beans.getDependenciesForBean(beanName)).anyMatch(decorated::contains)
                        && !isSdkClient(bean);
        decorated.add(beanName);
        if (builtOnDecorated || beans.containsBean("scopedTarget." + beanName)) {
            return bean;
        }
        SqsChunking chunking = beans.getBean(SqsChunking.class);
        return bean instanceof SqsAsyncClient client ? chunking.wrap(client) : chunking.wrap((SqsClient) bean);
    }

    private static boolean isSdkClient(Object bean) {
        return AopProxyUtils.ultimateTargetClass(bean).getName().startsWith("software.amazon.awssdk.");
    }
}
