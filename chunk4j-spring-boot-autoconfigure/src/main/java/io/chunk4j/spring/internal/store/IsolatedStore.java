package io.chunk4j.spring.internal.store;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.Threads;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;

/**
 * Runs a store's calls on a few threads of its own, and waits for each only so long.
 *
 * <p>Spring, JTA and routing data sources all find their transaction or tenant through the thread, so a call made here
 * cannot join the caller's, however the data source is wrapped. The number of threads also bounds the connections
 * taken from the application's pool. A call that timed out may still take effect, which every operation tolerates.
 */
public final class IsolatedStore implements ChunkStore, AutoCloseable {

    /** Clean-up is many short statements, and only the clean-up thread waits for it. */
    private static final Duration CLEAN_UP_TIMEOUT = Duration.ofHours(1);

    private final String type;
    private final ChunkStore store;
    private final Duration timeout;
    private final ThreadPoolExecutor threads;

    /** Wraps the store that {@code chunk4j.store.type} calls {@code type}. */
    public IsolatedStore(String type, ChunkStore store, int maxCalls, Duration timeout) {
        this.type = type;
        this.store = store;
        this.timeout = timeout;
        this.threads = new ThreadPoolExecutor(
                maxCalls, maxCalls, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(), Threads.named(type + "-store"));
        threads.allowCoreThreadTimeOut(true);
    }

    public String type() {
        return type;
    }

    @Override
    public boolean isDurable() {
        return store.isDurable();
    }

    @Override
    public PutResult put(PayloadKey key, Envelope chunk) {
        return call("store a chunk of", key, timeout, () -> store.put(key, chunk));
    }

    @Override
    public Set<Integer> indexes(PayloadKey key) {
        return call("list the chunks of", key, timeout, () -> store.indexes(key));
    }

    @Override
    public Optional<Envelope> get(PayloadKey key, int index) {
        return call("read a chunk of", key, timeout, () -> store.get(key, index));
    }

    @Override
    public void renew(PayloadKey key) {
        call("renew", key, timeout, Executors.callable(() -> store.renew(key)));
    }

    @Override
    public void finish(PayloadKey key) {
        call("finish", key, timeout, Executors.callable(() -> store.finish(key)));
    }

    @Override
    public boolean isFinished(PayloadKey key) {
        return call("look up", key, timeout, () -> store.isFinished(key));
    }

    @Override
    public void removeExpired() {
        call("remove", "expired chunks", CLEAN_UP_TIMEOUT, Executors.callable(store::removeExpired));
    }

    private <T> T call(String verb, Object object, Duration limit, Callable<T> call) {
        FutureTask<T> task = new FutureTask<>(call);
        try {
            threads.execute(task);
            return task.get(limit.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            if (e.getCause() instanceof ChunkException own) {
                throw own;
            }
            throw failure(
                    verb, object, NestedExceptionUtils.getMostSpecificCause(e).toString(), e.getCause());
        } catch (TimeoutException e) {
            String reason = "no answer within " + limit.toMillis() + " ms (chunk4j.store." + type + ".timeout)";
            throw failure(verb, object, reason, e);
        } catch (RejectedExecutionException e) {
            throw failure(verb, object, "it is closed", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw failure(verb, object, "the caller was interrupted", e);
        } finally {
            // A running call is not interrupted, since that closes the files of an embedded database.
            if (task.cancel(false)) {
                threads.remove(task);
            }
        }
    }

    private ChunkException failure(String verb, Object object, String reason, @Nullable Throwable cause) {
        return new ChunkException("The " + type + " store could not " + verb + " " + object + ": " + reason, cause);
    }

    @Override
    public void close() {
        Threads.stop(threads, Duration.ofSeconds(2));
    }
}
