package io.chunk4j.sns.internal;

import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.aws.internal.DecoratedClient;
import io.chunk4j.internal.Threads;
import io.chunk4j.internal.runtime.ChunkRuntime;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sns.SnsAsyncClient;
import software.amazon.awssdk.services.sns.SnsClient;
import software.amazon.awssdk.services.sns.model.PublishBatchRequest;
import software.amazon.awssdk.services.sns.model.PublishRequest;

/**
 * Decorates SNS clients. What fits goes straight to the client. The rest is packed on the caller's thread for the sync client,
 * and on one of a few senders for the async one. Any thread may call it, and it has no lock.
 */
public final class SnsTransport implements AutoCloseable {
    private final ExecutorService workers = Executors.newCachedThreadPool(Threads.named("sns"));
    private final ThreadPoolExecutor senders;
    private final Publisher messages;
    private final BatchPublisher batches;

    public SnsTransport(ChunkRuntime runtime) {
        Topics topics = new Topics(runtime.clock());
        messages = new Publisher(runtime, topics, new ChunkPublisher(runtime, workers));
        batches = new BatchPublisher(messages, topics, runtime);
        int threads = runtime.limits().maxRequestsInFlight();
        senders = new ThreadPoolExecutor(
                threads, threads, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(), Threads.named("sns-send"));
        senders.allowCoreThreadTimeOut(true);
    }

    /** Returns a proxy for an {@link SnsClient} or an {@link SnsAsyncClient}, which also passes on what a later SDK adds. */
    public Object wrap(Object client) {
        Class<?> type = client instanceof SnsClient ? SnsClient.class : SnsAsyncClient.class;
        SnsPort port = new SnsPort(client);
        return Proxy.newProxyInstance(
                DecoratedClient.class.getClassLoader(),
                new Class<?>[] {type, DecoratedClient.class},
                (proxy, method, arguments) -> invoke(port, proxy, method, arguments));
    }

    private @Nullable Object invoke(SnsPort port, Object proxy, Method method, Object @Nullable [] arguments)
            throws Throwable {
        Object argument = arguments == null ? null : arguments[0];
        if (method.getName().startsWith("publish") && argument instanceof Consumer) {
            // The SDK's default method builds the request and calls the other overload on the proxy.
            return InvocationHandler.invokeDefault(proxy, method, arguments);
        }
        if (argument instanceof PublishRequest request && !messages.passes(request)) {
            return run(port, () -> messages.publish(port, request));
        }
        if (argument instanceof PublishBatchRequest batch && !batches.passes(batch)) {
            return run(port, () -> batches.publish(port, batch));
        }
        try {
            return method.invoke(port.client(), arguments);
        } catch (InvocationTargetException e) {
            throw requireNonNull(e.getCause());
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It is the proxy's result.
    private Object run(SnsPort port, Supplier<Object> publish) {
        if (port.client() instanceof SnsClient) {
            return publish.get();
        }
        try {
            // The caller's continuation may wait for another publish, so it must not keep a sender.
            return CompletableFuture.supplyAsync(publish, senders).whenCompleteAsync((result, failure) -> {}, workers);
        } catch (RejectedExecutionException e) {
            return CompletableFuture.failedFuture(
                    new ChunkException("The message was not published: chunk4j has been shut down", e));
        }
    }

    /** Lets the publishes in hand finish. */
    @Override
    public void close() {
        Threads.stop(senders, Duration.ofSeconds(20));
        Threads.stop(workers, Duration.ofSeconds(2));
    }
}
