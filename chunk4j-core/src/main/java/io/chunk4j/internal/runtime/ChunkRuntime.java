package io.chunk4j.internal.runtime;

import io.chunk4j.internal.Threads;
import io.chunk4j.internal.bucket.Buckets;
import io.chunk4j.internal.budget.Budget;
import io.chunk4j.internal.budget.ByteRate;
import io.chunk4j.internal.pipeline.Packer;
import io.chunk4j.internal.pipeline.Unpacker;
import io.chunk4j.internal.report.Reporter;
import io.chunk4j.internal.settings.Limits;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.internal.settings.Retention;
import io.chunk4j.internal.store.LocalChunkStore;
import io.chunk4j.store.ChunkStore;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What every transport of one application shares: its settings, pipeline, budgets, stores and reporter. */
public final class ChunkRuntime implements AutoCloseable {

    private static final Logger LOG = System.getLogger(ChunkRuntime.class.getName());
    private static final Duration CLEAN_UP_INTERVAL = Duration.ofMinutes(5);

    private final Limits limits;
    private final Function<String, Policy> policies;
    private final Clock clock;
    private final LocalChunkStore localStore;
    private final Supplier<@Nullable ChunkStore> configuredStore;
    private final Budget deliveryBudget;
    private final Budget streamBudget;
    private final Buckets buckets;
    private final Duration deleteObjectsAfter;
    private final boolean usesEncryption;
    private final Packer packer;
    private final Unpacker unpacker;
    private final ByteRate receiveRate;
    private final Reporter reporter = new Reporter();
    private final ScheduledExecutorService cleaner =
            Executors.newSingleThreadScheduledExecutor(Threads.named("clean-up"));

    /** Creates a runtime with no bucket and no keys. */
    public ChunkRuntime(
            Limits limits,
            Function<String, Policy> policies,
            Retention retention,
            Supplier<@Nullable ChunkStore> configuredStore,
            Clock clock) {
        this(limits, policies, retention, configuredStore, Optionals.NONE, clock);
    }

    /**
     * Creates the runtime.
     *
     * @param policies gives the settings for a destination's name
     * @param configuredStore gives the application's store, or null for the local one; it is asked at each use, since
     *     clients are decorated before a data source may be created
     */
    @SuppressWarnings("FutureReturnValueIgnored") // cleanUp logs its own failures.
    public ChunkRuntime(
            Limits limits,
            Function<String, Policy> policies,
            Retention retention,
            Supplier<@Nullable ChunkStore> configuredStore,
            Optionals optionals,
            Clock clock) {
        this.limits = limits;
        this.policies = policies;
        this.clock = clock;
        this.configuredStore = configuredStore;
        this.localStore =
                new LocalChunkStore(limits.partMemory(), limits.maxDisk(), limits.spillDirectory(), retention, clock);
        this.deliveryBudget = new Budget(limits.deliveryMemory());
        this.usesEncryption = optionals.usesEncryption();
        this.deleteObjectsAfter = optionals.deleteAfter();
        this.streamBudget = new Budget(limits.maxDisk());
        ByteRate sendRate = new ByteRate(limits.sendBytesPerSecond(), clock);
        this.buckets = new Buckets(optionals.objects(), optionals.allowed(), sendRate, limits.maxMemory(), clock);
        this.packer = new Packer(reporter, sendRate, buckets, optionals.keys(), limits);
        this.unpacker = new Unpacker(reporter, clock, buckets, optionals.keys(), limits);
        this.receiveRate = new ByteRate(limits.receiveBytesPerSecond(), clock);
        long interval = Math.max(
                100, Math.min(CLEAN_UP_INTERVAL.toMillis(), retention.chunks().toMillis()));
        cleaner.scheduleWithFixedDelay(this::cleanUp, interval, interval, TimeUnit.MILLISECONDS);
    }

    public Limits limits() {
        return limits;
    }

    public Policy policy(String destination) {
        return policies.apply(destination);
    }

    public Clock clock() {
        return clock;
    }

    /** Returns the application's store, which is the local one unless another is configured. */
    public ChunkStore store() {
        ChunkStore store = configuredStore.get();
        return store == null ? localStore : store;
    }

    public LocalChunkStore localStore() {
        return localStore;
    }

    /** Returns the budget to take a payload's size from, before it is inflated and until its listener is done. */
    public Budget deliveryBudget() {
        return deliveryBudget;
    }

    /** Returns the budget on disk to take a stream's packed size from, until its listener is done. */
    public Budget streamBudget() {
        return streamBudget;
    }

    public boolean usesEncryption() {
        return usesEncryption;
    }

    public Buckets buckets() {
        return buckets;
    }

    public Duration deleteObjectsAfter() {
        return deleteObjectsAfter;
    }

    public Packer packer() {
        return packer;
    }

    public Unpacker unpacker() {
        return unpacker;
    }

    public ByteRate receiveRate() {
        return receiveRate;
    }

    public Reporter reporter() {
        return reporter;
    }

    private void cleanUp() {
        try {
            localStore.removeExpired();
            store().removeExpired();
        } catch (RuntimeException e) {
            LOG.log(Level.WARNING, "Could not remove expired chunks from the store; it will be tried again: " + e);
        }
    }

    @Override
    public void close() {
        Threads.stop(cleaner, Duration.ZERO);
        buckets.close();
        localStore.close();
    }
}
