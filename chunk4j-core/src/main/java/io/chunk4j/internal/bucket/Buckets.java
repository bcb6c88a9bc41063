package io.chunk4j.internal.bucket;

import static java.util.Objects.requireNonNull;

import io.chunk4j.internal.Threads;
import io.chunk4j.internal.budget.ByteRate;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.format.ObjectRef;
import io.chunk4j.internal.settings.Offload;
import java.lang.System.Logger.Level;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** The application's buckets. Any thread may call it, and it has no lock. Its threads exist only while pieces are under way. */
public final class Buckets implements AutoCloseable {
    /** For all transfers together, which leaves the application most of the SDK's pool of 50 connections. */
    private static final int THREADS = 16;

    private static final int MAX_PIECES = 8;
    /** Each piece is a billed request, and a smaller one saves less time than its request takes. */
    private static final int MIN_PIECE_SIZE = 8 << 20;
    /** The share of the memory budget that allows a stream one buffer. */
    private static final long MEMORY_A_BUFFER = 16 << 20;

    private final Supplier<ObjectStore> store;
    private final AllowedObjects allowed;
    private final ByteRate sendRate;
    private final Clock clock;
    private final int window;
    private final ThreadPoolExecutor pool = new ThreadPoolExecutor(
            THREADS, THREADS, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(), Threads.named("bucket"));
    private final Outages outages;
    private final LifecycleCheck lifecycle = new LifecycleCheck();

    /** The store is asked for at each use, and only for an allowed bucket. */
    public Buckets(
            Supplier<ObjectStore> store, AllowedObjects allowed, ByteRate sendRate, long maxMemory, Clock clock) {
        this.store = store;
        this.allowed = allowed;
        this.sendRate = sendRate;
        this.clock = clock;
        this.window = (int) Math.max(2, Math.min(MAX_PIECES, maxMemory / MEMORY_A_BUFFER));
        this.outages = new Outages(pool, clock);
        pool.allowCoreThreadTimeOut(true);
    }

    static int pieceCount(long size) {
        return (int) Math.max(1, Math.min(MAX_PIECES, size / MIN_PIECE_SIZE));
    }

    public AllowedObjects allowed() {
        return allowed;
    }

    /** Tells whether the application may read any bucket. */
    public boolean exist() {
        return !allowed.buckets().isEmpty();
    }

    /** Throws if a bucket is allowed and there is no client for it. */
    public void requireClient() {
        if (exist()) {
            requireNonNull(store.get());
        }
    }

    public Upload upload(ObjectRef object) {
        return new Upload(store.get(), object, sendRate, window, pool);
    }

    /** Notes when S3 says that a new object expires. */
    public void uploaded(Offload offload, Optional<Instant> expiry, Duration retention) {
        lifecycle.check(offload, expiry, clock.instant(), retention);
    }

    /**
     * Returns the download of an allowed object, which the caller must close.
     *
     * @throws BucketDownException without calling the bucket, if it has not answered since it last failed
     */
    public Download download(ObjectRef object, long size) {
        if (downFor(object).isPresent()) {
            throw new BucketDownException("The bucket of " + object + " is still failing", null);
        }
        return new Download(
                object,
                size,
                (from, into) -> {
                    try {
                        return store.get().read(object, size, from, into);
                    } catch (BucketDownException e) {
                        outages.failed(
                                object.bucket(), e, () -> store.get().read(object, size, 0, Slice.of(new byte[1])));
                        throw e;
                    }
                },
                window,
                pool);
    }

    /** Returns for how long an object's bucket has been failing, if it is. It does no I/O. */
    public Optional<Duration> downFor(ObjectRef object) {
        return outages.downFor(object.bucket());
    }

    /** Deletes an allowed object that no message needs, and tells whether that worked. */
    public boolean delete(ObjectRef object) {
        try {
            store.get().delete(object);
            return true;
        } catch (RuntimeException e) {
            System.getLogger("io.chunk4j")
                    .log(
                            Level.WARNING,
                            "The " + object + " is no longer needed, and is left for the bucket's lifecycle rule. "
                                    + e.getMessage());
            return false;
        }
    }

    /** Throws unless a bucket answers. */
    public void ping(String bucket) {
        store.get().ping(new ObjectRef(bucket, Collections.min(allowed.prefixes()) + new UUID(0, 0), false));
    }

    /** Lets queued pieces run, since their transfers wait for them. */
    @Override
    public void close() {
        pool.shutdown();
    }
}
