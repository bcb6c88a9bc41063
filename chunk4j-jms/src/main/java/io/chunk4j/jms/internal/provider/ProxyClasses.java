package io.chunk4j.jms.internal.provider;

import java.io.Serializable;
import java.lang.System.Logger.Level;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cglib.core.SpringNamingPolicy;
import org.springframework.cglib.proxy.Callback;
import org.springframework.cglib.proxy.Enhancer;
import org.springframework.cglib.proxy.Factory;
import org.springframework.core.NativeDetector;
import org.springframework.objenesis.SpringObjenesis;
import org.springframework.objenesis.instantiator.ObjectInstantiator;
import org.springframework.util.ClassUtils;

/**
 * Makes proxies that can be cast to what their targets can. They are generated subclasses, since a JDK proxy can extend
 * no class, and is {@link Serializable}: Spring would pass it to a listener that asks for a serializable payload.
 * Thread-safe.
 */
public final class ProxyClasses {

    private static final SpringObjenesis OBJENESIS = new SpringObjenesis();

    private static final ClassValue<Map<Class<?>, ObjectInstantiator<?>>> INSTANTIATORS = new ClassValue<>() {
        @Override
        protected Map<Class<?>, ObjectInstantiator<?>> computeValue(Class<?> model) {
            return new ConcurrentHashMap<>();
        }
    };

    private static final ClassValue<Boolean> EXTENSIBLE = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return !NativeDetector.inNativeImage()
                    && Modifier.isPublic(type.getModifiers())
                    && !Modifier.isFinal(type.getModifiers())
                    && Stream.of(type.getMethods()).noneMatch(ProxyClasses::wouldRunOnProxy);
        }
    };

    /** The parent of proxies that extend no provider's class. */
    public static class Plain {}

    private ProxyClasses() {}

    /** Tells whether a subclass can pass all of a class's public methods on to another object. */
    public static boolean canExtend(Class<?> type) {
        return EXTENSIBLE.get(ClassUtils.getUserClass(type));
    }

    /** A final method would see the proxy's empty fields. The known providers' final getBody methods read none. */
    private static boolean wouldRunOnProxy(Method method) {
        return Modifier.isFinal(method.getModifiers())
                && !Modifier.isStatic(method.getModifiers())
                && method.getDeclaringClass() != Object.class
                && !(method.getName().equals("getBody")
                        && Provider.ofClass(method.getDeclaringClass().getName()) != Provider.OTHER);
    }

    static <H extends InvocationHandler & Callback> Object create(Class<?> model, Class<?> type, H handler) {
        if (NativeDetector.inNativeImage()) {
            return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler);
        }
        Factory proxy = (Factory) INSTANTIATORS
                .get(model == Object.class ? type : model)
                .computeIfAbsent(type, absent -> OBJENESIS.getInstantiatorOf(generate(model, type)))
                .newInstance();
        proxy.setCallback(0, handler);
        return proxy;
    }

    static @Nullable Object handlerOf(@Nullable Object object) {
        if (object instanceof Factory generated) {
            return generated.getCallback(0);
        }
        return object instanceof Proxy && Proxy.isProxyClass(object.getClass())
                ? Proxy.getInvocationHandler(object)
                : null;
    }

    private static Class<?> generate(Class<?> model, Class<?> type) {
        if (model != Object.class && canExtend(model)) {
            try {
                return generate(ClassUtils.getUserClass(model), model, type);
            } catch (RuntimeException | LinkageError e) {
                System.getLogger(ProxyClasses.class.getName()).log(Level.DEBUG, "Could not extend " + model, e);
            }
        }
        return generate(Plain.class, model, type);
    }

    private static Class<?> generate(Class<?> parent, Class<?> model, Class<?> type) {
        Enhancer enhancer = new Enhancer();
        enhancer.setSuperclass(parent);
        enhancer.setInterfaces(Stream.concat(Stream.of(type), ClassUtils.getAllInterfacesForClassAsSet(model).stream())
                .filter(each -> each != Factory.class
                        && Modifier.isPublic(each.getModifiers())
                        && ClassUtils.isVisible(each, parent.getClassLoader()))
                .distinct()
                .toArray(Class<?>[]::new));
        enhancer.setNamingPolicy(SpringNamingPolicy.INSTANCE);
        enhancer.setCallbackType(org.springframework.cglib.proxy.InvocationHandler.class);
        return enhancer.createClass();
    }
}
