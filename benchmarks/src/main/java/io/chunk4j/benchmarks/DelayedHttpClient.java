package io.chunk4j.benchmarks;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import software.amazon.awssdk.http.async.AsyncExecuteRequest;
import software.amazon.awssdk.http.async.SdkAsyncHttpClient;

/** Starts every request late, without holding a thread, as the way to a distant server would. */
record DelayedHttpClient(SdkAsyncHttpClient delegate, int millis, Executor executor) implements SdkAsyncHttpClient {

    @Override
    public CompletableFuture<Void> execute(AsyncExecuteRequest request) {
        if (millis == 0) {
            return delegate.execute(request);
        }
        return CompletableFuture.supplyAsync(
                        () -> request, CompletableFuture.delayedExecutor(millis, TimeUnit.MILLISECONDS, executor))
                .thenCompose(delegate::execute);
    }

    @Override
    public void close() {
        delegate.close();
    }
}
