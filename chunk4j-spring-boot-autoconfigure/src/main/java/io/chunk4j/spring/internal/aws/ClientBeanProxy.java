package io.chunk4j.spring.internal.aws;

import io.chunk4j.aws.internal.DecoratedClient;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.NativeDetector;
import org.springframework.util.ClassUtils;

/**
 * Stands in for a client bean. It is a Spring AOP proxy whose target is the bean, since Spring's test support sees through
 * those to a spy, and it has the bean's other types, so that whatever could be injected still can. Immutable.
 */
final class ClientBeanProxy implements MethodInterceptor {

    private final Object decorated;
    private final Class<?> beanClass;

    private ClientBeanProxy(Object decorated, Class<?> beanClass) {
        this.decorated = decorated;
        this.beanClass = beanClass;
    }

    /** Returns a proxy that takes the SDK's methods to {@code decorated}, and any others to {@code bean}. */
    static Object of(Object bean, Object decorated) {
        ProxyFactory factory = new ProxyFactory(bean);
        factory.addInterface(DecoratedClient.class);
        factory.setProxyTargetClass(canSubclass(bean.getClass()));
        factory.addAdvice(new ClientBeanProxy(decorated, bean.getClass()));
        factory.setFrozen(true);
        return factory.getProxy();
    }

    /** A final method would run on the proxy's own empty fields, and a native image cannot define a class. */
    private static boolean canSubclass(Class<?> type) {
        return Modifier.isPublic(type.getModifiers())
                && !Modifier.isFinal(type.getModifiers())
                && !NativeDetector.inNativeImage()
                && Arrays.stream(type.getMethods())
                        .noneMatch(method ->
                                Modifier.isFinal(method.getModifiers()) && method.getDeclaringClass() != Object.class);
    }

    @Override
    public @Nullable Object invoke(MethodInvocation call) throws Throwable {
        Method method = call.getMethod();
        if (!method.getDeclaringClass().isInterface()) {
            method = ClassUtils.getInterfaceMethodIfPossible(method, beanClass);
        }
        if (!method.getDeclaringClass().isInstance(decorated)) {
            // SdkAutoCloseable and Closeable both declare close, and a bean of both types may be called by either.
            if (!method.getName().equals("close") || method.getParameterCount() > 0) {
                return call.proceed();
            }
            method = AutoCloseable.class.getMethod("close");
        }
        return AopUtils.invokeJoinpointUsingReflection(decorated, method, call.getArguments());
    }
}
