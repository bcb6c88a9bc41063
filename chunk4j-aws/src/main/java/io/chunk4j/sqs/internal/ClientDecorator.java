package io.chunk4j.sqs.internal;

import static java.util.Objects.requireNonNull;

import io.chunk4j.aws.internal.DecoratedClient;
import io.chunk4j.aws.internal.Futures;
import io.chunk4j.sqs.internal.client.NoAnswer;
import io.chunk4j.sqs.internal.client.SqsPort;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.batchmanager.SqsAsyncBatchManager;

/**
 * Routes a client's message operations through chunk4j, and everything else to the client. It is a proxy, so that
 * operations that a later SDK adds are passed on too. Immutable.
 */
final class ClientDecorator implements InvocationHandler {

    private final RequestRouter router;
    private final SqsPort port;
    private final ScheduledExecutorService timer;

    ClientDecorator(RequestRouter router, SqsPort port, ScheduledExecutorService timer) {
        this.router = router;
        this.port = port;
        this.timer = timer;
    }

    <C> C proxy(Class<C> type) {
        return type.cast(Proxy.newProxyInstance(
                DecoratedClient.class.getClassLoader(), new Class<?>[] {type, DecoratedClient.class}, this));
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments) throws Throwable {
        String name = method.getName();
        Object argument = arguments == null ? null : arguments[0];
        boolean routed = RequestRouter.OPERATIONS.contains(name);
        // A null is the client's to refuse, and is what a test's matchers pass to a spy.
        if (argument != null && (routed || RequestRouter.WATCHED.contains(name))) {
            if (argument instanceof Consumer) {
                // The SDK's default method builds the request and calls the other overload on the proxy.
                return InvocationHandler.invokeDefault(proxy, method, arguments);
            }
            return routed ? route(argument) : watch(argument, passOn(method, arguments));
        }
        if (name.equals("equals") && arguments != null) {
            return argument != null
                    && Proxy.isProxyClass(argument.getClass())
                    && Proxy.getInvocationHandler(argument).equals(this);
        }
        if (name.equals("batchManager") && proxy instanceof SqsAsyncClient client) {
            return SqsAsyncBatchManager.builder()
                    .client(client)
                    .scheduledExecutor(timer)
                    .build();
        }
        if (name.equals("close")) {
            router.closing(port);
        }
        return passOn(method, arguments);
    }

    private @Nullable Object route(Object request) {
        try {
            CompletableFuture<?> result = router.call(port, request);
            return port.blocks() ? Futures.await(result) : result;
        } catch (NoAnswer e) {
            return null;
        }
    }

    private @Nullable Object watch(Object request, @Nullable Object result) {
        if (result instanceof CompletableFuture<?> pending) {
            CompletableFuture<?> noted = pending.thenApply(response -> {
                router.succeeded(request);
                return response;
            });
            Futures.forwardCancel(noted, pending);
            return noted;
        }
        router.succeeded(request);
        return result;
    }

    private @Nullable Object passOn(Method method, Object @Nullable [] arguments) throws Throwable {
        try {
            return method.invoke(port.client(), arguments);
        } catch (InvocationTargetException e) {
            throw requireNonNull(e.getCause());
        }
    }
}
