package io.chunk4j.spring.internal.listener;

import io.chunk4j.internal.SetupException;
import java.io.Serializable;
import java.lang.reflect.Method;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.core.MethodIntrospector;
import org.springframework.core.MethodParameter;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.jms.annotation.JmsListener;
import org.springframework.jms.annotation.JmsListeners;
import org.springframework.util.ReflectionUtils;

/**
 * Refuses a JMS listener that has a parameter of type {@link Serializable}. Spring passes the message or the session to
 * any parameter that it fits, and every JDK proxy is serializable, so the listener would get that and not the payload.
 */
public final class SerializableParameterCheck implements BeanPostProcessor {

    private final Set<Class<?>> passed = ConcurrentHashMap.newKeySet();

    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        Class<?> type = AopProxyUtils.ultimateTargetClass(bean);
        if (!passed.contains(type) && AnnotationUtils.isCandidateClass(type, JmsListener.class)) {
            ReflectionUtils.MethodFilter listens =
                    method -> AnnotatedElementUtils.hasAnnotation(method, JmsListener.class)
                            || AnnotatedElementUtils.hasAnnotation(method, JmsListeners.class);
            MethodIntrospector.selectMethods(type, listens).forEach(method -> check(method, type));
            passed.add(type);
        }
        return bean;
    }

    static void check(Method listener, Class<?> beanClass) {
        for (int i = 0; i < listener.getParameterCount(); i++) {
            if (new MethodParameter(listener, i).withContainingClass(beanClass).getParameterType()
                    == Serializable.class) {
                throw new SetupException(
                        "JMS listener " + beanClass.getName() + "." + listener.getName()
                                + " has a parameter of type Serializable, to which Spring would pass chunk4j's session or message.",
                        "Declare the parameter with a more specific type, or as Spring's Message<Serializable>.");
            }
        }
    }
}
