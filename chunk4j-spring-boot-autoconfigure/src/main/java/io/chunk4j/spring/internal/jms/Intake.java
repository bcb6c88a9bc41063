package io.chunk4j.spring.internal.jms;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.DropCause;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeStitcher;
import io.chunk4j.wire.PayloadInfo;
import jakarta.jms.Destination;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The steps that every way of stitching takes for one consumer: checking, pacing, admitting and reporting. */
final class Intake {

    /** How long any one wait lasts before it looks whether the consumer is to stop. */
    static final Duration SLICE = Duration.ofMillis(250);

    private static final Logger LOG = System.getLogger(Intake.class.getName());

    private final ChunkingSession session;
    private final Address address;
    private final JmsTransport transport;
    private volatile boolean closed;

    Intake(ChunkingSession session, Address address) {
        this.session = session;
        this.address = address;
        this.transport = session.transport();
    }

    /** Returns a message's chunk, once the receive rate allows it, if its payload may be stitched here. */
    Envelope read(Message message) throws JMSException {
        Envelope chunk = ChunkMessages.read(message);
        transport.runtime().unpacker().accept(destinationId(), address.policy(), chunk, chunk.binarySize());
        sleep(transport.runtime().receiveRate().charge(chunk.binarySize()));
        return chunk;
    }

    /** Waits until the heap has room for a payload, which it keeps until the session's work is settled. */
    void admit(PayloadInfo payload) {
        try {
            session.work().holdHeap(transport.admission().admit(payload, this::checkRunning));
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
    }

    /** Returns the whole message for an admitted payload, with the headers of the chunk that stands for it. */
    Message stitch(Message chunk, PayloadInfo payload, IntFunction<Envelope> chunks, Instant since)
            throws JMSException {
        Message whole = StitchedMessage.of(chunk, payload, EnvelopeStitcher.assemble(payload, chunks), session);
        transport.report(new TransportEvent.Stitched(destinationId(), payload, Duration.between(since, now())));
        return whole;
    }

    /** Returns the whole message for a head that has no parts. */
    Message stitchAlone(Message message, Envelope head) throws JMSException {
        Instant since = now();
        admit(head.payload());
        return stitch(message, head.payload(), index -> head, since);
    }

    /**
     * Calls the store. While it fails the chunk is held, up to the time limit, since handing it back at once would use
     * up its deliveries within seconds.
     */
    <T> T withStore(Supplier<T> call) {
        Instant deadline = now().plus(transport.runtime().limits().maxStitchTime());
        for (boolean first = true; ; first = false) {
            try {
                return call.get();
            } catch (CorruptChunkException e) {
                throw e;
            } catch (RuntimeException e) {
                if (now().isAfter(deadline)) {
                    ChunkException failure = new ChunkException(
                            "The store has failed for all of chunk4j.stitch.max-time, so a chunk is handed back to "
                                    + destinationId(),
                            e);
                    LOG.log(Level.ERROR, failure.getMessage(), e);
                    throw failure;
                }
                if (first) {
                    LOG.log(Level.WARNING, "The store failed, so " + destinationId() + " waits for it: " + e);
                }
                sleep(SLICE);
            }
        }
    }

    /** Reports a failure that is the chunks' own fault, and returns it. */
    ChunkException reported(ChunkException failure, Message chunk) throws JMSException {
        if (failure instanceof CorruptChunkException || failure instanceof PayloadTooLargeException) {
            transport.report(new TransportEvent.Corrupt(
                    destinationId(), payloadIdOf(chunk), String.valueOf(failure.getMessage())));
        }
        return failure;
    }

    /** Lists a payload as pending, until {@link #untrack}. */
    Progress track(PayloadInfo payload, boolean holdsChunks) {
        Progress progress = new Progress(destinationId(), payload, now(), holdsChunks);
        transport.unfinished().add(progress);
        return progress;
    }

    void untrack(Progress progress) {
        transport.unfinished().remove(progress);
    }

    void reportGivenUp(Progress progress, DropCause cause) {
        transport.report(
                new TransportEvent.GivenUp(destinationId(), progress.payload().id(), cause, progress.missing()));
    }

    void reportDuplicate(PayloadInfo payload) {
        transport.report(new TransportEvent.Duplicate(destinationId(), payload.id()));
    }

    /** Throws if waiting must end, so that a container can stop. */
    void checkRunning() {
        if (closed || session.connection().isStopped()) {
            throw new ChunkException("The consumer of " + destinationId() + " was stopped while it was stitching");
        }
    }

    void close() {
        closed = true;
    }

    ChunkingSession session() {
        return session;
    }

    JmsTransport transport() {
        return transport;
    }

    Destination destination() {
        return address.destination();
    }

    DestinationId destinationId() {
        return address.destinationId();
    }

    Instant now() {
        return transport.runtime().clock().instant();
    }

    private void sleep(Duration time) {
        try {
            for (long left = time.toNanos(); left > 0; left -= SLICE.toNanos()) {
                checkRunning();
                TimeUnit.NANOSECONDS.sleep(Math.min(left, SLICE.toNanos()));
            }
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
    }

    private ChunkException interrupted(InterruptedException cause) {
        Thread.currentThread().interrupt();
        return new ChunkException(
                "The consumer of " + destinationId() + " was interrupted while it was stitching", cause);
    }

    private static @Nullable UUID payloadIdOf(Message chunk) throws JMSException {
        try {
            return UUID.fromString(String.valueOf(chunk.getStringProperty(ChunkMessages.ID)));
        } catch (IllegalArgumentException e) {
            return null;
        }
    }
}
