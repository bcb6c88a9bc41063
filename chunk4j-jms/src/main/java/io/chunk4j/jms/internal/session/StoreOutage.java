package io.chunk4j.jms.internal.session;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Keeps consumers from calling a shared store that is down, since each call could take its whole timeout. After a failure
 * a worker tries the store until it answers. Any thread may call it, and it has no lock.
 */
public final class StoreOutage {

    private static final Logger LOG = System.getLogger(StoreOutage.class.getName());
    private static final Duration RETRY = Duration.ofMillis(250);
    private static final PayloadKey PROBE = new PayloadKey("jms:probe", new UUID(0, 0));

    /** The store failed, now or a moment ago. */
    public static final class StoreDown extends RuntimeException {
        private static final long serialVersionUID = 1L;

        StoreDown(RuntimeException cause) {
            super(cause);
        }
    }

    private final Executor workers;
    private final Clock clock;
    private final AtomicReference<@Nullable RuntimeException> failure = new AtomicReference<>();
    private final AtomicBoolean probing = new AtomicBoolean();
    private volatile Instant lastProbe = Instant.MIN;

    StoreOutage(Executor workers, Clock clock) {
        this.workers = workers;
        this.clock = clock;
    }

    /**
     * Calls a store. One that is not durable is in this process, and so is never down.
     *
     * @throws StoreDown without calling it, if it has not answered since it last failed
     */
    public <T> T call(ChunkStore store, Function<ChunkStore, T> call) {
        RuntimeException known = store.isDurable() ? failure.get() : null;
        if (known != null) {
            probe(store);
            throw new StoreDown(known);
        }
        try {
            return call.apply(store);
        } catch (CorruptChunkException | StoreDown e) {
            throw e;
        } catch (RuntimeException e) {
            if (store.isDurable() && failure.compareAndSet(null, e)) {
                lastProbe = clock.instant();
                LOG.log(Level.WARNING, "The store failed, so chunks that need it wait for it: " + e);
            }
            throw new StoreDown(e);
        }
    }

    private void probe(ChunkStore store) {
        if (Duration.between(lastProbe, clock.instant()).abs().compareTo(RETRY) >= 0
                && probing.compareAndSet(false, true)) {
            workers.execute(() -> {
                try {
                    store.indexes(PROBE);
                    failure.set(null);
                } catch (RuntimeException e) {
                    failure.set(e);
                } finally {
                    lastProbe = clock.instant();
                    probing.set(false);
                }
            });
        }
    }
}
