package io.chunk4j.jms.internal.stitch;

import static java.util.Objects.requireNonNull;

import io.chunk4j.internal.pipeline.PayloadProgress;
import io.chunk4j.jms.internal.message.ChunkMessages;
import io.chunk4j.jms.internal.message.Selectors;
import io.chunk4j.jms.internal.provider.Provider;
import io.chunk4j.jms.internal.session.SessionState;
import io.chunk4j.jms.internal.session.StoreOutage;
import io.chunk4j.wire.Envelope;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.UncategorizedJmsException;

/** Fetches one payload's parts: from the queue, in the head's session, and from the shared store if they went there. */
final class PartReader implements AutoCloseable {

    private static final Duration STORE_POLL = Duration.ofMillis(25);

    /** The next part did not come in time. */
    static final class TimedOut extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    /** All that was received has gone to the back of the queue. */
    static final class MadeWay extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    private final ChunkReader reader;
    private final SessionState session;
    private final Message head;
    private final PayloadProgress progress;
    private final PartWait wait;
    private final @Nullable StoredParts stored;
    private final @Nullable PartCollector collector;
    private final Map<Integer, Envelope> early = new HashMap<>();
    private final Map<Integer, String> messageIds = new HashMap<>();
    private final List<ReceivedChunk> ofOtherCopies = new ArrayList<>();

    /** What could go to the back of the queue, for as long as that is an option. */
    private @Nullable List<Message> received;

    private @Nullable MessageConsumer consumer;

    /** Creates the reader. With a shared store it has both {@code stored} and {@code collector}. */
    PartReader(
            ChunkReader reader,
            Message head,
            PayloadProgress progress,
            PartWait wait,
            @Nullable StoredParts stored,
            @Nullable PartCollector collector)
            throws JMSException {
        this.reader = reader;
        this.session = reader.session();
        this.head = head;
        this.progress = progress;
        this.wait = wait;
        this.stored = stored;
        this.collector = collector;
        // A group's order is worth more than the wait.
        this.received =
                stored == null || head.getStringProperty("JMSXGroupID") != null ? null : new ArrayList<>(List.of(head));
    }

    /**
     * Returns a part. Each is asked for once, so none is kept longer than it must be.
     *
     * @throws UncategorizedJmsException around the provider's exception
     */
    Envelope get(int index) {
        try {
            for (Instant since = reader.services().now();
                    !has(index);
                    reader.waits().checkRunning()) {
                Message message = receive();
                if (message != null) {
                    accept(message);
                } else {
                    lookElsewhere(index, Collections.max(List.of(since, progress.lastChunk())));
                }
            }
        } catch (JMSException e) {
            throw new UncategorizedJmsException(e);
        }
        Envelope part = early.remove(index);
        return part != null ? part : requireNonNull(stored).get(index);
    }

    private boolean has(int index) {
        return early.containsKey(index) || (stored != null && stored.has(index));
    }

    /** Leaves the queue to a collector at work: a paging broker gives no more until what it gave is acknowledged. */
    private @Nullable Message receive() throws JMSException {
        if (collector == null || !collector.isCollecting()) {
            return consumer().receive(ConsumerWaits.SLICE.toMillis());
        }
        if (consumer != null) {
            return consumer.receive(STORE_POLL.toMillis());
        }
        reader.waits().sleep(STORE_POLL);
        return null;
    }

    private MessageConsumer consumer() throws JMSException {
        if (consumer == null) {
            consumer = session.uncached()
                    .createConsumer(
                            SendBack.queueOf(head, reader.destination()),
                            Selectors.partsOf(progress.payload().id().toString()));
        }
        return consumer;
    }

    private void accept(Message message) throws JMSException {
        Envelope part = reader.read(message);
        session.work().include(message);
        if (received != null) {
            received.add(message);
        }
        String id = String.valueOf(message.getJMSMessageID());
        if (progress.add(part, reader.services().now())) {
            early.put(part.index(), part);
            messageIds.put(part.index(), ChunkMessages.wasSentBack(message) ? "" : id);
        } else if (isOfAnotherCopy(message, id, messageIds.get(part.index()))) {
            ofOtherCopies.add(new ReceivedChunk(message, part));
        } else {
            reader.reportDuplicate(part.manifest());
        }
    }

    /** A broker that copies a message keeps its id, and has copied the head too. A part that is sent twice has two ids. */
    private static boolean isOfAnotherCopy(Message message, String id, @Nullable String earlierId) throws JMSException {
        return earlierId != null && (earlierId.isEmpty() || earlierId.equals(id) || ChunkMessages.wasSentBack(message));
    }

    /** Asks the store only when the broker has nothing, so that a healthy queue does not depend on it. */
    private void lookElsewhere(int index, Instant since) throws JMSException {
        PartWait.Store store = stored == null ? PartWait.Store.NONE : stored.refresh();
        if (has(index)) {
            return;
        }
        switch (wait.after(Duration.between(since, reader.services().now()), store)) {
            case GIVE_UP -> throw new TimedOut();
            case MAKE_WAY -> makeWay();
            case ASK_TO_COLLECT -> askToCollect();
            case WAIT -> {}
        }
        if (consumer != null
                && session.connection().provider() == Provider.CLASSIC
                && (collector == null || !collector.isCollecting())) {
            // It loads a queue's next page only when something happens, such as a new consumer.
            session.uncached()
                    .createConsumer(reader.destination().destination(), Selectors.NOTHING)
                    .close();
        }
    }

    private void askToCollect() throws JMSException {
        try {
            requireNonNull(collector).askAll();
        } catch (StoreOutage.StoreDown e) {
            // The next look sees the outage.
        }
        // In case the parts are here, and the collector does not select them.
        var unused = consumer();
    }

    private void makeWay() throws JMSException {
        List<ReceivedChunk> chunks = new ArrayList<>();
        for (Message message : Objects.requireNonNullElse(received, List.<Message>of())) {
            chunks.add(new ReceivedChunk(message, ChunkMessages.read(message)));
        }
        received = null;
        if (!chunks.isEmpty() && SendBack.trySend(reader.session(), reader.destination(), chunks)) {
            throw new MadeWay();
        }
    }

    /** Ends a payload that is whole: what belongs to another copy of it goes back, and the store can be tidied. */
    void completed() throws JMSException {
        if (!ofOtherCopies.isEmpty()) {
            SendBack.send(
                    session.uncached(),
                    reader.destination(),
                    ofOtherCopies,
                    reader.services().now());
        }
        if (stored != null) {
            stored.removeOnSuccess();
        }
    }

    /** Receives the rest of a damaged payload, so that its chunks' deliveries are counted alike. */
    void drain() throws JMSException {
        int left = progress.missing().size();
        while (consumer != null && left > 0 && consumer.receive(ConsumerWaits.SLICE.toMillis()) != null) {
            left--;
        }
    }

    @Override
    public void close() {
        if (consumer != null) {
            session.work().retire(consumer);
        }
    }
}
