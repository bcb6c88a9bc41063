package io.chunk4j.spring.internal.listener;

import io.chunk4j.spring.Transport;
import java.lang.reflect.Method;

/**
 * One annotated method, with its placeholders resolved. An attribute that was not given is empty.
 *
 * @param method can be invoked on the bean, even if that is a proxy
 * @param declared the method on the bean's own class, which has the annotations and generic types
 */
public record ListenerDefinition(
        Object bean,
        Method method,
        Method declared,
        Transport transport,
        String destination,
        String id,
        String containerFactory,
        String concurrency,
        String selector) {

    @Override
    public String toString() {
        return "@ChunkedListener method " + declared.getDeclaringClass().getName() + "." + declared.getName();
    }
}
