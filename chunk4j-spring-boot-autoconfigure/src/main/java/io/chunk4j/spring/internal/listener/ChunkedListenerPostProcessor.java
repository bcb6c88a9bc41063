package io.chunk4j.spring.internal.listener;

import io.chunk4j.internal.SetupException;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.Transport;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.EmbeddedValueResolver;
import org.springframework.core.MethodIntrospector;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.AnnotationUtils;

/** Finds {@link ChunkedListener} methods and hands each to its transport's registrar. */
public final class ChunkedListenerPostProcessor implements BeanPostProcessor, SmartInitializingSingleton, Ordered {

    private final ConfigurableListableBeanFactory beans;
    private final List<ListenerDefinition> found = new ArrayList<>();
    private final Set<Class<?>> withoutListeners = ConcurrentHashMap.newKeySet();
    private boolean singletonsExist;

    public ChunkedListenerPostProcessor(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
    }

    /** Returns a class's annotated methods, counting inherited and composed annotations. */
    public static Map<Method, ChunkedListener> listenersOf(Class<?> type) {
        if (!AnnotationUtils.isCandidateClass(type, ChunkedListener.class)) {
            return Map.of();
        }
        MethodIntrospector.MetadataLookup<ChunkedListener> lookup =
                method -> AnnotatedElementUtils.findMergedAnnotation(method, ChunkedListener.class);
        return MethodIntrospector.selectMethods(type, lookup);
    }

    /** Runs last, so that listeners are called through their proxies. */
    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        Class<?> type = AopProxyUtils.ultimateTargetClass(bean);
        // A scoped bean is reached through its proxy, which is a bean of its own.
        if (!withoutListeners.contains(type) && !beanName.startsWith("scopedTarget.")) {
            Map<Method, ChunkedListener> listeners = listenersOf(type);
            if (listeners.isEmpty()) {
                withoutListeners.add(type);
            }
            listeners.forEach((method, annotation) -> add(define(bean, method, annotation)));
        }
        return bean;
    }

    @Override
    public void afterSingletonsInstantiated() {
        List<ListenerDefinition> listeners;
        synchronized (found) {
            singletonsExist = true;
            listeners = List.copyOf(found);
            found.clear();
        }
        listeners.forEach(listener -> registrarFor(listener).register(listener));
    }

    private void add(ListenerDefinition listener) {
        synchronized (found) {
            if (!singletonsExist) {
                found.add(listener);
                return;
            }
        }
        registrarFor(listener).register(listener);
    }

    private ListenerDefinition define(Object bean, Method method, ChunkedListener annotation) {
        Method invocable;
        try {
            invocable = AopUtils.selectInvocableMethod(method, bean.getClass());
        } catch (IllegalStateException e) {
            throw new SetupException(
                    "@ChunkedListener method " + method + " cannot be called through its bean's proxy.",
                    "Make the method public, and declare it in an interface of the bean or set spring.aop.proxy-target-class=true.",
                    e);
        }
        ListenerDefinition listener = new ListenerDefinition(
                bean,
                invocable,
                method,
                annotation.transport(),
                resolve(annotation.value(), method),
                resolve(annotation.id(), method),
                resolve(annotation.containerFactory(), method),
                resolve(annotation.concurrency(), method),
                resolve(annotation.selector(), method));
        if (listener.destination().isBlank()) {
            throw new SetupException(
                    listener + " names no destination.", "Give the annotation a queue's or topic's name.");
        }
        if (!listener.containerFactory().isEmpty() && !beans.containsBean(listener.containerFactory())) {
            throw new SetupException(
                    listener + " names the container factory '" + listener.containerFactory()
                            + "', and there is no such bean.",
                    "Define that bean, or leave containerFactory out to use the default one.");
        }
        return listener;
    }

    private String resolve(String text, Method method) {
        String resolved = Objects.requireNonNullElse(new EmbeddedValueResolver(beans).resolveStringValue(text), "");
        if (resolved.contains("${")) {
            throw new SetupException(
                    "@ChunkedListener method " + method + " has the unresolved placeholder " + resolved + ".",
                    "Set that property.");
        }
        return resolved;
    }

    private ListenerRegistrar registrarFor(ListenerDefinition listener) {
        List<ListenerRegistrar> candidates = beans.getBeanProvider(ListenerRegistrar.class).stream()
                .filter(registrar ->
                        listener.transport() == Transport.AUTO || listener.transport() == registrar.transport())
                .filter(ListenerRegistrar::isActive)
                .toList();
        if (candidates.size() > 1) {
            throw new SetupException(
                    listener + " could listen to SQS or to JMS, since the application has both.",
                    "Add transport = Transport.SQS or transport = Transport.JMS to the annotation.");
        }
        if (candidates.isEmpty()) {
            String sqs = "io.awspring.cloud:spring-cloud-aws-starter-sqs";
            String jms = "a JMS starter such as spring-boot-starter-artemis or spring-boot-starter-activemq";
            throw new SetupException(
                    listener + " has no transport to listen on.",
                    "Add "
                            + switch (listener.transport()) {
                                case SQS -> sqs;
                                case JMS -> jms;
                                case AUTO -> sqs + ", or " + jms;
                            }
                            + ", and check that it is not switched off by chunk4j.sqs.enabled, chunk4j.jms.enabled or its own properties.");
        }
        return candidates.get(0);
    }
}
