package io.chunk4j.spring.internal.observe;

import io.chunk4j.internal.runtime.ChunkRuntime;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.util.ClassUtils;

/**
 * Makes the health indicator of the store and the buckets. Boot 3 and Boot 4 have the same health types in different packages, and one jar
 * cannot be compiled against both, so the indicator is a proxy of whichever interface is there.
 */
public final class HealthIndicatorFactory implements FactoryBean<Object> {

    private static final List<String> PACKAGES =
            List.of("org.springframework.boot.health.contributor", "org.springframework.boot.actuate.health");

    private final Class<?> indicatorType;
    private final Supplier<ChunkRuntime> runtime;

    public HealthIndicatorFactory(@Nullable ClassLoader loader, Supplier<ChunkRuntime> runtime) {
        this.indicatorType = indicatorType(loader).orElseThrow();
        this.runtime = runtime;
    }

    /** Returns Boot's {@code HealthIndicator} interface, if the application has it. */
    public static Optional<Class<?>> indicatorType(@Nullable ClassLoader loader) {
        return PACKAGES.stream()
                .map(name -> name + ".HealthIndicator")
                .filter(name -> ClassUtils.isPresent(name, loader))
                .findFirst()
                .map(name -> ClassUtils.resolveClassName(name, loader));
    }

    @Override
    public Class<?> getObjectType() {
        return indicatorType;
    }

    @Override
    public Object getObject() {
        return Proxy.newProxyInstance(
                indicatorType.getClassLoader(), new Class<?>[] {indicatorType}, (proxy, method, arguments) -> {
                    if (method.isDefault()) {
                        return InvocationHandler.invokeDefault(proxy, method, arguments);
                    }
                    return switch (method.getName()) {
                        case "equals" -> proxy == arguments[0];
                        case "hashCode" -> System.identityHashCode(proxy);
                        case "toString" -> "chunk4j store health indicator";
                        default -> health(method.getReturnType());
                    };
                });
    }

    private Object health(Class<?> healthType) throws ReflectiveOperationException {
        StoreHealth health =
                StoreHealth.check(runtime.get().store()).and(runtime.get().buckets());
        Object builder = healthType.getMethod(health.up() ? "up" : "down").invoke(null);
        builder.getClass().getMethod("withDetails", Map.class).invoke(builder, health.details());
        return builder.getClass().getMethod("build").invoke(builder);
    }

    /** Keeps the proxy and the reflection in a native image. */
    public static final class Hints implements RuntimeHintsRegistrar {
        @Override
        public void registerHints(RuntimeHints hints, @Nullable ClassLoader loader) {
            indicatorType(loader).ifPresent(type -> {
                hints.proxies().registerJdkProxy(type);
                for (String name : List.of("HealthIndicator", "Health", "Health$Builder")) {
                    hints.reflection()
                            .registerTypeIfPresent(
                                    loader, type.getPackageName() + "." + name, MemberCategory.INVOKE_PUBLIC_METHODS);
                }
            });
        }
    }
}
