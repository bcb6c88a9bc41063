package io.chunk4j.jms.internal.stitch;

import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.jms.internal.session.ConnectionState;
import io.chunk4j.jms.internal.session.HeapGate;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.jms.internal.session.StoreOutage;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.wire.PayloadInfo;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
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

    /** Waits until the heap has room for a payload. */
    HeapGate.Pass forHeap(PayloadInfo payload) {
        try {
            return services.heapGate().admit(payload, this::checkRunning);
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

    /** Throws if a chunk has waited for the store for as long as it may. */
    void checkOutage(Instant since, StoreOutage.StoreDown down) {
        if (services.now().isAfter(since.plus(services.runtime().limits().maxStitchTime()))) {
            ChunkException failure = new ChunkException(
                    "The store has failed for all of chunk4j.stitch.max-time, so a chunk is handed back to "
                            + destination,
                    requireNonNull(down.getCause()));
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
