package io.chunk4j.spring.jms;

import jakarta.jms.Connection;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.MessageProducer;
import jakarta.jms.Session;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Set;

/** Puts a hook between chunk4j and a real provider. */
final class Faults {

    private static final Set<Class<?>> HOOKED = Set.of(Connection.class, Session.class, MessageProducer.class);

    /** Runs before each call to the provider. It may throw, block or change the arguments. */
    interface Hook {
        void before(String method, Object[] arguments) throws Exception;
    }

    private Faults() {}

    static ConnectionFactory around(ConnectionFactory factory, Hook hook) {
        return (ConnectionFactory) hooked(ConnectionFactory.class, factory, hook);
    }

    private static Object hooked(Class<?> type, Object target, Hook hook) {
        return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
            if (method.getName().equals("equals")) {
                return System.identityHashCode(proxy) == System.identityHashCode(arguments[0]);
            }
            hook.before(method.getName(), arguments == null ? new Object[0] : arguments);
            try {
                Object result = method.invoke(target, arguments);
                return HOOKED.contains(method.getReturnType()) ? hooked(method.getReturnType(), result, hook) : result;
            } catch (InvocationTargetException e) {
                throw e.getTargetException();
            }
        });
    }
}
