package io.chunk4j.spring.internal.jms;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import org.jspecify.annotations.Nullable;

/** The handler of a proxy that changes a few methods of a provider's object and passes the others on. */
abstract class Decorator implements InvocationHandler {

    private static final Object[] NO_ARGUMENTS = {};

    /** Returns the handler behind a proxy if it is of the given kind. */
    static <T> @Nullable T behind(@Nullable Object object, Class<T> kind) {
        if (object instanceof Proxy && Proxy.isProxyClass(object.getClass())) {
            InvocationHandler handler = Proxy.getInvocationHandler(object);
            return kind.isInstance(handler) ? kind.cast(handler) : null;
        }
        return null;
    }

    /** Calls a method, and lets what it throws through unchanged. */
    static @Nullable Object pass(Object target, Method method, Object[] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw e.getTargetException();
        }
    }

    final <T> T as(Class<T> type) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, this));
    }

    @Override
    public final @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] given) throws Throwable {
        Object[] arguments = given == null ? NO_ARGUMENTS : given;
        if (method.getDeclaringClass() != Object.class) {
            return handle(method, arguments);
        }
        return switch (method.getName()) {
            case "equals" -> standsFor(arguments[0]);
            case "hashCode" -> hashCode();
            default -> toString();
        };
    }

    /** Tells whether this handler's proxy equals the object. */
    boolean standsFor(@Nullable Object other) {
        return equals(behind(other, Decorator.class));
    }

    abstract @Nullable Object handle(Method method, Object[] arguments) throws Throwable;
}
