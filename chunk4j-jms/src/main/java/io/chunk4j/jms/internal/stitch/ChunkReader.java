package io.chunk4j.jms.internal.stitch;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.jms.internal.message.ChunkMessages;
import io.chunk4j.jms.internal.message.StitchedMessage;
import io.chunk4j.jms.internal.session.JmsDestination;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.jms.internal.session.SessionState;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.PayloadInfo;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import java.time.Instant;
import java.util.UUID;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Takes one consumer's chunks through the pipeline: from a message to a chunk, and from chunks to a whole message. */
public final class ChunkReader {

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
        services.runtime().unpacker().accept(destination.id(), destination.policy(), chunk, chunk.binarySize());
        waits.sleep(services.runtime().receiveRate().charge(chunk.binarySize()));
        return chunk;
    }

    /** Waits until the heap has room for a payload, which it keeps until the session's work is settled. */
    void admit(PayloadInfo payload) {
        session.work().held().releaseHeap();
        session.work().held().holdHeap(waits.forHeap(payload));
    }

    /** Returns the whole message for an admitted payload, with the headers of the chunk that stands for it. */
    Message stitch(Message chunk, PayloadInfo payload, IntFunction<Envelope> chunks, Instant since)
            throws JMSException {
        return services.runtime()
                .unpacker()
                .unpack(
                        destination.id(),
                        payload,
                        chunks,
                        since,
                        bytes -> StitchedMessage.of(
                                chunk,
                                payload,
                                bytes,
                                session.uncached(),
                                () -> session.work().acknowledge(chunk)));
    }

    /** Returns the whole message for a head that has no parts. */
    Message stitchAlone(Message message, Envelope head) throws JMSException {
        Instant since = services.now();
        admit(head.payload());
        return stitch(message, head.payload(), index -> head, since);
    }

    /** Reports a failure that is the chunks' own fault, and returns it. */
    ChunkException reported(ChunkException failure, Message chunk) throws JMSException {
        if (failure instanceof CorruptChunkException || failure instanceof PayloadTooLargeException) {
            services.report(new TransportEvent.Corrupt(
                    destination.id(), payloadIdOf(chunk), String.valueOf(failure.getMessage())));
        }
        return failure;
    }

    void reportDuplicate(PayloadInfo payload) {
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
