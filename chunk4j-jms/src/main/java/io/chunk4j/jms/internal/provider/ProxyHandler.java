package io.chunk4j.jms.internal.provider;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.connection.SessionProxy;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * The handler of a proxy that changes a few standard methods of a provider's object. Every other method, such as the
 * provider's own extensions, goes to that object.
 */
public abstract class ProxyHandler implements InvocationHandler, org.springframework.cglib.proxy.InvocationHandler {

    private static final Object[] NO_ARGUMENTS = {};

    /** The standard interface's method for each method of a proxy's class, where there is one. */
    private static final ClassValue<Map<Method, Optional<Method>>> STANDARD = new ClassValue<>() {
        @Override
        protected Map<Method, Optional<Method>> computeValue(Class<?> type) {
            return new ConcurrentHashMap<>();
        }
    };

    /** Returns the handler behind a proxy if it is of the given kind. */
    public static <T> @Nullable T behind(@Nullable Object object, Class<T> kind) {
        Object handler = ProxyClasses.handlerOf(object);
        return kind.isInstance(handler) ? kind.cast(handler) : null;
    }

    /** Calls a method, and lets what it throws through unchanged. */
    public static @Nullable Object pass(Object target, Method method, Object[] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw e.getTargetException();
        }
    }

    /** Returns a proxy that is only of the given interface. */
    public final <T> T as(Class<T> type) {
        return type.cast(ProxyClasses.create(Object.class, type, this));
    }

    /** Returns a proxy of the given interface, of the target's interfaces and, if it can be extended, of its class. */
    public final <T> T likeTarget(Class<T> type) {
        return type.cast(ProxyClasses.create(target().getClass(), type, this));
    }

    @Override
    @SuppressWarnings("NullAway") // The interfaces return null for a void method.
    public final Object invoke(Object proxy, Method method, Object @Nullable [] given) throws Throwable {
        Object[] arguments = given == null ? NO_ARGUMENTS : given;
        Method standard = STANDARD.get(proxy.getClass())
                .computeIfAbsent(method, own -> standardFormOf(own, proxy.getClass()))
                .orElse(null);
        if (standard == null) {
            ReflectionUtils.makeAccessible(method);
            // On a proxy, a finalizer would close what is still in use.
            return method.getName().equals("finalize") ? null : pass(target(), method, arguments);
        }
        if (standard.getDeclaringClass() != Object.class) {
            return handle(proxy, standard, arguments);
        }
        return switch (standard.getName()) {
            case "equals" -> {
                ProxyHandler other = behind(arguments[0], ProxyHandler.class);
                yield identity().equals(other == null ? arguments[0] : other.identity());
            }
            case "hashCode" -> identity().hashCode();
            default -> toString();
        };
    }

    private static Optional<Method> standardFormOf(Method method, Class<?> proxyClass) {
        return Stream.concat(
                        Stream.of(Object.class),
                        ClassUtils.getAllInterfacesForClassAsSet(proxyClass).stream()
                                .flatMap(ProxyHandler::withParents)
                                .filter(type ->
                                        type.getName().startsWith("jakarta.jms.") || type == SessionProxy.class))
                .map(type -> Optional.ofNullable(
                        ClassUtils.getMethodIfAvailable(type, method.getName(), method.getParameterTypes())))
                .flatMap(Optional::stream)
                .findFirst();
    }

    private static Stream<Class<?>> withParents(Class<?> type) {
        return Stream.concat(Stream.of(type.getInterfaces()).flatMap(ProxyHandler::withParents), Stream.of(type));
    }

    /** Returns the provider's object. */
    protected abstract Object target();

    /** Returns what the proxy equals. Spring finds a transaction's session by its connection, wrapped or not. */
    protected Object identity() {
        return target();
    }

    /** Serves a method of a standard interface. */
    protected abstract @Nullable Object handle(Object proxy, Method method, Object[] arguments) throws Throwable;

    @Override
    public String toString() {
        return target().toString();
    }
}
