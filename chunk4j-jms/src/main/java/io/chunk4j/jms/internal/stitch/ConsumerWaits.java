package io.chunk4j.jms.internal.stitch;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.bucket.BucketDownException;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.jms.internal.session.ConnectionState;
import io.chunk4j.jms.internal.session.HeapGate;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.jms.internal.session.StoreOutage;
import io.chunk4j.store.ChunkStore;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Waits on one consumer's behalf, in slices, so that its container can stop. Any thread may close it. */
final class ConsumerWaits {

    /** How long any one wait lasts before it looks whether the consumer is to stop. */
    static final Duration SLICE = Duration.ofMillis(250);

    private static final Logger LOG = System.getLogger(ConsumerWaits.class.getName());

    private final ConnectionState connection;
    private final JmsServices services;
    private final DestinationId destination;
    private volatile boolean closed;

    ConsumerWaits(ConnectionState connection, DestinationId destination) {
        this.connection = connection;
        this.services = connection.services();
        this.destination = destination;
    }

    /** Waits until the heap and the disk have room for so many bytes. */
    HeapGate.Pass forRoom(long heap, long disk) {
        try {
            return services.heapGate().admit(heap, disk, this::checkRunning);
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
    }

    /**
     * Calls the store. While it fails the chunk is held, up to the time limit, since handing it back at once would use
     * up its deliveries within seconds.
     */
    <T> T forStore(ChunkStore store, Function<ChunkStore, T> call) {
        for (Instant since = services.now(); ; sleep(SLICE)) {
            try {
                return services.outage().call(store, call);
            } catch (StoreOutage.StoreDown e) {
                checkOutage(since, e);
            }
        }
    }

    /** Throws if a chunk has waited for the store or the bucket for as long as it may. */
    void checkOutage(Instant since, RuntimeException down) {
        if (services.now().isAfter(since.plus(services.runtime().limits().maxStitchTime()))) {
            ChunkException failure = new ChunkException(
                    "The " + (down instanceof BucketDownException ? "bucket" : "store")
                            + " has failed for all of chunk4j.stitch.max-time, so a chunk is handed back to "
                            + destination,
                    Objects.requireNonNullElse(down.getCause(), down));
            LOG.log(Level.ERROR, failure.getMessage(), down.getCause());
            throw failure;
        }
    }

    void sleep(Duration time) {
        try {
            for (long left = time.toNanos(); left > 0; left -= SLICE.toNanos()) {
                checkRunning();
                TimeUnit.NANOSECONDS.sleep(Math.min(left, SLICE.toNanos()));
            }
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
    }

    /** Throws if waiting must end. */
    void checkRunning() {
        if (!isRunning()) {
            throw new ChunkException("The consumer of " + destination + " was stopped while it was stitching");
        }
    }

    boolean isRunning() {
        return !closed && !connection.isStopped();
    }

    void close() {
        closed = true;
    }

    private ChunkException interrupted(InterruptedException cause) {
        Thread.currentThread().interrupt();
        return new ChunkException("The consumer of " + destination + " was interrupted while it was stitching", cause);
    }
}
