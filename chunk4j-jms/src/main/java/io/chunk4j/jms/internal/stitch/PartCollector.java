package io.chunk4j.jms.internal.stitch;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.jms.internal.message.Selectors;
import io.chunk4j.jms.internal.provider.ArtemisCluster;
import io.chunk4j.jms.internal.provider.ClassicOptions;
import io.chunk4j.jms.internal.provider.Provider;
import io.chunk4j.jms.internal.session.ConnectionState;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.jms.internal.session.SideSessions;
import io.chunk4j.jms.internal.session.StoreOutage;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.wire.Envelope;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.Session;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.connection.ConnectionFactoryUtils;
import org.springframework.jms.support.JmsUtils;

/**
 * Moves the parts that reach one consumer's broker into the shared store, where the consumer of their head finds them,
 * on whichever broker it is. It runs only where parts are known not to follow their heads: on an Artemis cluster, whose
 * nodes get only what a consumer selects, and while the {@link CollectSignal} is raised.
 *
 * <p>The timer starts it, and it runs on a worker, in a session of its own, so that a busy listener does not hold it up.
 * It has no lock.
 */
final class PartCollector {

    private static final Logger LOG = System.getLogger(PartCollector.class.getName());
    private static final int CLASSIC_PREFETCH = 4;
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(5);

    private enum State {
        IDLE,
        STARTING,
        COLLECTING
    }

    private final ChunkReader reader;
    private final JmsServices services;
    private final ChunkStore store;
    private final StoreKeys keys;
    private final CollectSignal signal;
    private final String selector;
    private final AtomicReference<State> state = new AtomicReference<>(State.IDLE);
    private volatile @Nullable Future<?> ticks;
    private volatile CompletableFuture<?> ended = CompletableFuture.completedFuture(true);
    private volatile Instant notBefore = Instant.MIN;
    private volatile @Nullable MessageConsumer consumer;
    private volatile boolean closed;

    PartCollector(ChunkReader reader, ChunkStore store, CollectSignal signal, @Nullable String callersSelector) {
        this.reader = reader;
        this.services = reader.services();
        this.store = store;
        this.keys = StoreKeys.ofQueue(reader.destination());
        this.signal = signal;
        this.selector = Selectors.partsFor(callersSelector);
    }

    /** Begins to watch. On a cluster it returns once it collects, since a head must not be sent here before its parts can. */
    void open() {
        if (isOnCluster()) {
            start().join();
        }
        long millis = CollectSignal.POLL.toMillis();
        ticks = services.timer().scheduleWithFixedDelay(this::tick, millis, millis, TimeUnit.MILLISECONDS);
    }

    /** Asks this instance and all others to collect. */
    void askAll() {
        services.outage().call(store, up -> {
            signal.raise(up);
            return true;
        });
        tick();
    }

    boolean isCollecting() {
        return state.get() == State.COLLECTING;
    }

    /** Waits for its session to close, which must come before its connection goes back to a pool. */
    void close() {
        closed = true;
        Future<?> scheduled = ticks;
        if (scheduled != null) {
            scheduled.cancel(false);
        }
        // Ends its receive.
        JmsUtils.closeMessageConsumer(consumer);
        ended.join();
    }

    private void tick() {
        if (state.get() == State.IDLE && services.now().isAfter(notBefore) && isWanted()) {
            var unused = start();
        }
    }

    private boolean isWanted() {
        try {
            return !closed && (isOnCluster() || services.outage().call(store, signal::isRaised));
        } catch (StoreOutage.StoreDown e) {
            return false;
        }
    }

    private boolean isOnCluster() {
        return ArtemisCluster.hasSeveralNodes(reader.session().uncached());
    }

    private CompletableFuture<?> start() {
        CompletableFuture<Boolean> started = new CompletableFuture<>();
        if (state.compareAndSet(State.IDLE, State.STARTING)) {
            ended = CompletableFuture.runAsync(() -> run(started), services.workers());
        } else {
            started.complete(false);
        }
        return started;
    }

    private void run(CompletableFuture<Boolean> started) {
        ConnectionState connection = reader.session().connection();
        Session side = null;
        try {
            side = connection.openSideSession(Session.SESSION_TRANSACTED);
            Session own = ConnectionFactoryUtils.getTargetSession(side);
            MessageConsumer parts = own.createConsumer(
                    connection.provider() == Provider.CLASSIC
                            ? ClassicOptions.withPrefetch(
                                    own, reader.destination().name(), CLASSIC_PREFETCH)
                            : reader.destination().destination(),
                    selector);
            consumer = parts;
            state.set(State.COLLECTING);
            started.complete(true);
            while (isWanted()) {
                Message part = parts.receive(ConsumerWaits.SLICE.toMillis());
                if (part != null) {
                    collect(part, own);
                }
            }
        } catch (JMSException | RuntimeException e) {
            notBefore = services.now().plus(PAUSE_AFTER_FAILURE);
            LOG.log(Level.DEBUG, "Collecting parts failed", e);
            if (reader.waits().isRunning()) {
                services.warnOnce(
                        "Could not move the parts on " + reader.destination().id() + " to the store ("
                                + e.getClass().getName()
                                + "). It is tried again, and needs a second, locally transacted session. If the"
                                + " connection factory gives none, set chunk4j.jms.stitch-in=store.");
            }
        } finally {
            JmsUtils.closeMessageConsumer(consumer);
            consumer = null;
            if (side != null) {
                SideSessions.rollBackAndClose(side);
            }
            state.set(State.IDLE);
            started.complete(false);
        }
    }

    private void collect(Message message, Session session) throws JMSException {
        try {
            Envelope part = reader.read(message);
            String origin = StoreKeys.originOf(message);
            reader.waits()
                    .forStore(
                            store,
                            up -> up.put(
                                    keys.entry(up, part.payload().id(), origin).key(), part));
            session.commit();
        } catch (CorruptChunkException | PayloadTooLargeException e) {
            var unused = reader.reported(e, message);
            session.rollback();
        }
    }
}
