package io.chunk4j.sqs.internal;

import static java.util.Objects.requireNonNull;

import io.chunk4j.sqs.internal.client.Futures;
import io.chunk4j.sqs.internal.client.SqsPort;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.batchmanager.SqsAsyncBatchManager;

/**
 * Routes a client's message operations through chunk4j, and everything else to the client. It is a proxy, so that
 * operations that a later SDK adds are passed on too.
 */
final class ClientDecorator implements InvocationHandler {

    private static final Set<String> ROUTED = Set.of(
            "sendMessage",
            "sendMessageBatch",
            "receiveMessage",
            "deleteMessage",
            "deleteMessageBatch",
            "changeMessageVisibility",
            "changeMessageVisibilityBatch");

    private final SqsTransport transport;
    private final SqsPort port;

    private ClientDecorator(SqsTransport transport, SqsPort port) {
        this.transport = transport;
        this.port = port;
    }

    static <C> C decorate(Class<C> type, SqsTransport transport, SqsPort port) {
        return type.cast(
                isDecorated(port.client())
                        ? port.client()
                        : Proxy.newProxyInstance(
                                type.getClassLoader(), new Class<?>[] {type}, new ClientDecorator(transport, port)));
    }

    static boolean isDecorated(Object client) {
        return Proxy.isProxyClass(client.getClass()) && Proxy.getInvocationHandler(client) instanceof ClientDecorator;
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments) throws Throwable {
        String name = method.getName();
        if (ROUTED.contains(name) && arguments != null) {
            if (arguments[0] instanceof Consumer) {
                // The SDK's default method builds the request and calls the other overload on the proxy.
                return InvocationHandler.invokeDefault(proxy, method, arguments);
            }
            CompletableFuture<?> result = transport.call(port, requireNonNull(arguments[0], "request"));
            return port.blocks() ? Futures.await(result) : result;
        }
        if (name.equals("equals") && arguments != null) {
            return arguments[0] != null
                    && isDecorated(arguments[0])
                    && Proxy.getInvocationHandler(arguments[0]).equals(this);
        }
        if (name.equals("batchManager") && proxy instanceof SqsAsyncClient client) {
            return SqsAsyncBatchManager.builder()
                    .client(client)
                    .scheduledExecutor(transport.timer())
                    .build();
        }
        if (name.equals("close")) {
            transport.closing(port);
        }
        try {
            return method.invoke(port.client(), arguments);
        } catch (InvocationTargetException e) {
            throw requireNonNull(e.getCause());
        }
    }
}
