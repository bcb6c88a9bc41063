package io.chunk4j.spring.internal.jms;

import static java.util.Objects.requireNonNull;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.Session;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.UncategorizedJmsException;
import org.springframework.jms.connection.ConnectionFactoryUtils;
import org.springframework.jms.support.JmsUtils;

/**
 * Pulls one payload's parts from a queue. They are received in the head's session; or, for a broker that gives no more
 * until some are acknowledged, in a session of their own, which commits each once a durable store has it.
 */
final class PartReader implements AutoCloseable {

    private static final Logger LOG = System.getLogger(PartReader.class.getName());

    private final Intake intake;
    private final Progress progress;
    private final Duration timeout;
    private final @Nullable ChunkStore store;
    private final PayloadKey key;
    private final @Nullable Session storingSession;
    private final MessageConsumer consumer;
    private final Map<Integer, Envelope> early = new HashMap<>();
    private Set<Integer> stored = Set.of();
    private boolean usesStore;
    private boolean storeFailed;

    /**
     * Opens the reader.
     *
     * @param timeout the longest wait for the next part
     * @param store where an earlier attempt may have left parts
     * @param viaStore whether to put the parts there too
     */
    PartReader(
            Intake intake,
            Progress progress,
            Duration timeout,
            @Nullable ChunkStore store,
            PayloadKey key,
            boolean viaStore)
            throws JMSException {
        this.intake = intake;
        this.progress = progress;
        this.timeout = timeout;
        this.store = store;
        this.key = key;
        this.storingSession = viaStore ? intake.session().connection().openSideSession(true) : null;
        Session session = storingSession == null
                ? intake.session().uncached()
                : ConnectionFactoryUtils.getTargetSession(storingSession);
        try {
            this.consumer = session.createConsumer(
                    intake.destination(), Selectors.partsOf(key.payloadId().toString()));
        } catch (JMSException | RuntimeException e) {
            JmsUtils.closeSession(storingSession);
            throw e;
        }
    }

    /**
     * Returns a part. Each is asked for once, so none is kept longer than it must be.
     *
     * @throws UncategorizedJmsException around the provider's exception
     */
    Envelope get(int index) {
        try {
            Instant since = intake.now();
            while (!early.containsKey(index) && !stored.contains(index)) {
                Message message = consumer.receive(Intake.SLICE.toMillis());
                if (message != null) {
                    accept(message);
                    since = intake.now();
                } else {
                    lookElsewhere(index, since);
                }
                intake.checkRunning();
            }
        } catch (JMSException e) {
            throw new UncategorizedJmsException(e);
        }
        Envelope part = early.remove(index);
        return part != null
                ? part
                : intake.withStore(() -> requireNonNull(store).get(key, index)).orElseThrow(TimedOut::new);
    }

    /** Receives the rest of a damaged payload, so that its chunks' deliveries are counted alike. */
    void drain() throws JMSException {
        if (storingSession == null) {
            int left = progress.missing().size();
            while (left > 0 && consumer.receive(Intake.SLICE.toMillis()) != null) {
                left--;
            }
        }
    }

    /** ActiveMQ Classic loads a queue's next page only when something happens, such as a new consumer. */
    private void wakeBroker() throws JMSException {
        intake.session()
                .uncached()
                .createConsumer(intake.destination(), Selectors.NOTHING)
                .close();
    }

    private void accept(Message message) throws JMSException {
        Envelope part = intake.read(message);
        if (!part.payload().equals(progress.payload())) {
            throw new CorruptChunkException(part + " contradicts its head: it says " + part.payload()
                    + ", and the head says " + progress.payload());
        }
        if (storingSession == null) {
            intake.session().work().include(message);
        } else {
            noteStoreUse();
            intake.withStore(() -> requireNonNull(store).put(key, part));
            ConnectionFactoryUtils.getTargetSession(storingSession).commit();
        }
        if (progress.add(part, intake.now())) {
            early.put(part.index(), part);
        } else {
            intake.reportDuplicate(part.payload());
        }
    }

    /** Asks the store only when the broker has nothing, so that a healthy queue does not depend on it. */
    private void lookElsewhere(int index, Instant since) throws JMSException {
        boolean answered = store == null || askStore(store);
        if (!stored.contains(index)) {
            // A store that is down may have the part, and handing the head back at once would use up its deliveries.
            Duration limit =
                    answered ? timeout : intake.transport().runtime().limits().maxStitchTime();
            if (intake.now().isAfter(since.plus(limit))) {
                throw new TimedOut();
            }
            wakeBroker();
        }
    }

    /** Tells whether the store answered. It is not waited for, since the broker may have the parts in a moment. */
    private boolean askStore(ChunkStore durable) {
        boolean finished;
        try {
            stored = durable.indexes(key);
            finished = stored.isEmpty() && durable.isFinished(key);
        } catch (RuntimeException e) {
            LOG.log(storeFailed ? Level.DEBUG : Level.WARNING, "Could not look for late parts in the store: " + e);
            storeFailed = true;
            return false;
        }
        if (finished) {
            throw new AlreadyDelivered();
        }
        if (!stored.isEmpty()) {
            progress.addStored(stored, intake.now());
            noteStoreUse();
        }
        return true;
    }

    private void noteStoreUse() {
        if (!usesStore) {
            usesStore = true;
            ChunkStore durable = requireNonNull(store);
            intake.withStore(() -> {
                durable.renew(key);
                return key;
            });
            intake.session().work().onSuccess(() -> durable.finish(key));
        }
    }

    @Override
    public void close() {
        if (storingSession == null) {
            intake.session().work().retire(consumer);
        } else {
            JmsUtils.closeMessageConsumer(consumer);
            SideSessions.rollBackAndClose(storingSession);
        }
    }

    /** The next part did not come in time. */
    static final class TimedOut extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    /** The store knows the payload as finished, so its head is a duplicate. */
    static final class AlreadyDelivered extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }
}
