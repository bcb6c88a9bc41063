package io.chunk4j.jms.internal.stitch;

import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.bucket.BucketDownException;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.format.ObjectRef;
import io.chunk4j.internal.pipeline.Unpacker;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.jms.internal.message.BodyKind;
import io.chunk4j.jms.internal.message.ChunkMessages;
import io.chunk4j.jms.internal.message.StitchedMessage;
import io.chunk4j.jms.internal.session.JmsDestination;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.jms.internal.session.SessionState;
import io.chunk4j.wire.Envelope;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Takes one consumer's chunks through the pipeline: from a message to a chunk, and from chunks to a whole message. */
public final class ChunkReader {

    /** Slows messages that go round the queue for as long as an outage lasts. */
    static final Duration LAP_PAUSE = Duration.ofMillis(50);
    /** A shorter outage of the bucket leaves the queue's order alone. */
    private static final Duration MAX_STALL = Duration.ofSeconds(1);

    private final SessionState session;
    private final JmsDestination destination;
    private final JmsServices services;
    private final ConsumerWaits waits;

    public ChunkReader(SessionState session, JmsDestination destination) {
        this.session = session;
        this.destination = destination;
        this.services = session.services();
        this.waits = new ConsumerWaits(session.connection(), destination.id());
    }

    /** Returns a message's chunk, once the receive rate allows it, if its payload may be stitched here. */
    Envelope read(Message message) throws JMSException {
        Envelope chunk = ChunkMessages.read(message);
        services.runtime().unpacker().accept(destination.id(), policyFor(message), chunk, chunk.binarySize());
        waits.sleep(services.runtime()
                .receiveRate()
                .charge(chunk.binarySize() + chunk.manifest().objectBytes()));
        return chunk;
    }

    boolean refusesPlain(Message message) throws JMSException {
        return policyFor(message).encryption().required();
    }

    private Policy policyFor(Message message) throws JMSException {
        return services.encryption().forReceived(destination, message);
    }

    /** Throws if a message that is no chunk must be refused, and reports that. */
    void acceptPlain(Message message) throws JMSException {
        try {
            Unpacker.acceptPlain(destination.id(), policyFor(message));
        } catch (CorruptChunkException e) {
            throw reported(e, message);
        }
    }

    /**
     * Waits until there is room for a payload, which it keeps until the session's work is settled.
     *
     * @param inSession whether all its chunks stay unacknowledged, for which a provider may keep them on the heap
     */
    void admit(Message chunk, Manifest payload, boolean inSession) throws JMSException {
        session.work().held().releaseHeap();
        if (!goesOnDisk(chunk, payload)) {
            Unpacker.requireHeap(payload);
            session.work().held().holdHeap(waits.forRoom(Unpacker.heapFor(payload), 0));
            return;
        }
        long held = inSession ? payload.chunkBytes() : 0;
        long limit = Runtime.getRuntime().maxMemory() / 3;
        if (held > limit) {
            throw new PayloadTooLargeException(
                    "Payload " + payload.id() + ", packed,",
                    held,
                    limit,
                    "a third of the heap, where the provider keeps its chunks until they are committed. Set chunk4j.offload.bucket on its sender, or a shared chunk4j.store.type here");
        }
        session.work().held().holdHeap(waits.forRoom(held, payload.packedSize()));
    }

    /** Tells whether a listener here takes a stream, and the payload is too large to reach it from the heap. */
    boolean isLargeStream(Manifest payload) {
        Unpacker unpacker = services.runtime().unpacker();
        return unpacker.streamsFrom(destination.id()) && unpacker.belongsOnDisk(payload);
    }

    private boolean goesOnDisk(Message chunk, Manifest payload) throws JMSException {
        return isLargeStream(payload) && Set.of(BodyKind.BYTES, BodyKind.TEXT).contains(ChunkMessages.kindOf(chunk));
    }

    /** Returns the whole message for an admitted payload, with the headers of the chunk that stands for it. */
    Message stitch(Message chunk, Manifest payload, IntFunction<Envelope> chunks, Instant since) throws JMSException {
        Unpacker unpacker = services.runtime().unpacker();
        StitchedMessage.Acknowledgement acknowledgement = () -> session.work().acknowledge(chunk);
        return goesOnDisk(chunk, payload)
                ? StitchedMessage.of(
                        chunk,
                        unpacker.spool(destination.id(), payload, chunks, since),
                        session.uncached(),
                        acknowledgement)
                : unpacker.unpack(
                        destination.id(),
                        payload,
                        chunks,
                        since,
                        bytes -> StitchedMessage.of(chunk, payload, bytes, session.uncached(), acknowledgement));
    }

    /**
     * Returns the whole message for a head that has no parts. While its bucket is down it waits, up to the time limit, or goes to
     * the back of its queue so that others can pass; the result is then null.
     */
    @Nullable
    Message stitchAlone(Message message, Envelope head) throws JMSException {
        Instant since = services.now();
        // A group's order is worth more than the wait.
        boolean mayMakeWay = message.getStringProperty("JMSXGroupID") == null;
        while (true) {
            try {
                admit(message, head.manifest(), true);
                return stitch(message, head.manifest(), index -> head, since);
            } catch (BucketDownException e) {
                session.work().held().releaseHeap();
                waits.checkOutage(since, e);
                waits.sleep(LAP_PAUSE);
                if (mayMakeWay && hasLongBeenDown(requireNonNull(head.manifest().object()))) {
                    if (SendBack.trySend(session, destination, List.of(new ReceivedChunk(message, head)))) {
                        return null;
                    }
                    mayMakeWay = false;
                }
            }
        }
    }

    private boolean hasLongBeenDown(ObjectRef object) {
        return services.runtime()
                .buckets()
                .downFor(object)
                .filter(time -> time.compareTo(MAX_STALL) >= 0)
                .isPresent();
    }

    /** Reports a failure that is the chunks' own fault, and returns it. */
    ChunkException reported(ChunkException failure, Message chunk) throws JMSException {
        if (failure instanceof CorruptChunkException || failure instanceof PayloadTooLargeException) {
            services.report(new TransportEvent.Corrupt(
                    destination.id(), payloadIdOf(chunk), String.valueOf(failure.getMessage())));
        }
        return failure;
    }

    void reportDuplicate(Manifest payload) {
        services.report(new TransportEvent.Duplicate(destination.id(), payload.id()));
    }

    SessionState session() {
        return session;
    }

    JmsDestination destination() {
        return destination;
    }

    JmsServices services() {
        return services;
    }

    ConsumerWaits waits() {
        return waits;
    }

    private static @Nullable UUID payloadIdOf(Message chunk) throws JMSException {
        try {
            return UUID.fromString(String.valueOf(chunk.getStringProperty(ChunkMessages.ID)));
        } catch (IllegalArgumentException e) {
            return null;
        }
    }
}
