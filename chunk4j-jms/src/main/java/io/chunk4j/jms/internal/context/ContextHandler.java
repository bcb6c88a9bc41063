package io.chunk4j.jms.internal.context;

import io.chunk4j.jms.internal.provider.ProxyHandler;
import jakarta.jms.JMSException;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** The handler of a proxy in the simplified API, whose methods throw only unchecked exceptions. */
abstract class ContextHandler extends ProxyHandler {

    @Override
    protected final @Nullable Object handle(Object proxy, Method method, Object[] arguments) throws Throwable {
        try {
            return serve(proxy, method, arguments);
        } catch (JMSException e) {
            throw Exceptions.unchecked(e);
        }
    }

    abstract @Nullable Object serve(Object proxy, Method method, Object[] arguments) throws Throwable;
}
