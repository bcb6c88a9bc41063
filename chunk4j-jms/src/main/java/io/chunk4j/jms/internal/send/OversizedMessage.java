package io.chunk4j.jms.internal.send;

import io.chunk4j.ChunkException;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.format.Room;
import io.chunk4j.internal.pipeline.Outgoing;
import io.chunk4j.internal.pipeline.Packer;
import io.chunk4j.internal.pipeline.Route;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.jms.internal.message.BodyKind;
import io.chunk4j.jms.internal.message.ChunkMessages;
import io.chunk4j.jms.internal.message.MessageSizes;
import io.chunk4j.jms.internal.message.StreamedMessage;
import io.chunk4j.jms.internal.provider.Failures;
import io.chunk4j.jms.internal.session.ConnectionState;
import io.chunk4j.jms.internal.session.JmsDestination;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.jms.internal.session.SessionState;
import io.chunk4j.wire.Envelope;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageProducer;
import jakarta.jms.Session;
import jakarta.jms.TransactionInProgressException;
import java.io.InputStream;
import java.lang.System.Logger.Level;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.support.JmsUtils;

/** A chopped message, whose chunks are sent in one transaction: the head first, and then the parts in order. */
public final class OversizedMessage {

    /** Less room than this would turn a payload into a flood of messages. */
    private static final int MIN_ENVELOPE_SIZE = 128;

    private final Message original;
    private final BodyKind kind;
    private final Outgoing chunks;
    private final JmsDestination address;
    private final JmsServices services;
    private long wireBytes;

    private OversizedMessage(
            Message original, BodyKind kind, Outgoing chunks, JmsDestination address, JmsServices services) {
        this.original = original;
        this.kind = kind;
        this.chunks = chunks;
        this.address = address;
        this.services = services;
    }

    /**
     * Chops a message, or returns null if it is to be sent as it is.
     *
     * @throws ChunkException if it can be sent neither way
     */
    public static @Nullable OversizedMessage of(Message message, JmsDestination address, JmsServices services)
            throws JMSException {
        Policy policy = services.encryption().forSending(address, message);
        boolean encrypts = policy.encrypts() && !ChunkMessages.isChunk(message);
        InputStream stream = StreamedMessage.sourceOf(message);
        BodyKind kind = encrypts ? BodyKind.ofAny(message) : BodyKind.of(message);
        if (kind == null || !policy.chop()) {
            return null;
        }
        int limit = Objects.requireNonNullElse(
                policy.maxMessageSize(), services.settings().maxMessageSize());
        long headers = MessageSizes.ofHeaders(message, address.name());
        // A chunk that is being moved, with what a dead-letter queue added to it, stays the chunk that it is.
        if (!encrypts
                && stream == null
                && (MessageSizes.bodyFits(message, kind, Math.min(limit - headers, policy.maxPayloadSize()))
                        || ChunkMessages.isChunk(message))) {
            return null;
        }
        long room = limit - headers - ChunkMessages.OVERHEAD;
        if (room < MIN_ENVELOPE_SIZE) {
            throw new PayloadTooLargeException(
                    "Each chunk for " + Texts.quote(address.name()) + " carries the headers and properties, and so",
                    headers + ChunkMessages.OVERHEAD + MIN_ENVELOPE_SIZE,
                    limit,
                    "chunk4j.jms.max-message-size");
        }
        Packer packer = services.runtime().packer();
        Route route = Route.fanningOut(address.id(), policy);
        Room envelopes = new Room(false, (int) room, 0);
        Outgoing chunks = stream != null
                ? packer.pack(route, stream, envelopes)
                : packer.pack(route, kind.encode(message), envelopes);
        return new OversizedMessage(message, kind, chunks, address, services);
    }

    /** Sends it, once. An object is left to the bucket's lifecycle rule if that fails, since the broker may have its message. */
    public void send(SessionState session, MessageProducer producer, SendOptions options) throws JMSException {
        try (chunks) {
            if (payload().count() == 1) {
                sendChunks(session.target(), producer, options);
            } else if (session.work().isTransacted()) {
                sendInCallersTransaction(session, producer, options);
            } else {
                sendInOwnTransaction(session.connection(), options);
            }
        }
        services.runtime().packer().sent(address.id(), payload(), wireBytes);
    }

    private void sendInCallersTransaction(SessionState session, MessageProducer producer, SendOptions options)
            throws JMSException {
        boolean sent = false;
        try {
            sendChunks(session.target(), producer, options);
            sent = true;
        } finally {
            if (!sent) {
                session.work().doom("sending payload " + payload().id() + " failed");
            }
        }
    }

    private void sendInOwnTransaction(ConnectionState connection, SendOptions options) throws JMSException {
        Session session;
        try {
            session = connection.openSideSession(Session.SESSION_TRANSACTED);
        } catch (JMSException | UnsupportedOperationException e) {
            throw Failures.of(
                    "A payload of " + payload().count() + " chunks for " + address.id()
                            + " needs a transacted session, and the provider gave none: " + e.getMessage(),
                    e);
        }
        // Closing the session rolls back whatever was not committed.
        MessageProducer producer = null;
        try {
            producer = options.createProducer(session, address.destination());
            sendChunks(session, producer, options);
            session.commit();
        } catch (TransactionInProgressException e) {
            System.getLogger(getClass().getName()).log(Level.DEBUG, "The managed transaction commits the chunks", e);
        } finally {
            JmsUtils.closeMessageProducer(producer);
            JmsUtils.closeSession(session);
        }
    }

    private void sendChunks(Session session, MessageProducer producer, SendOptions options) throws JMSException {
        String headId = null;
        for (int index = 0; index < payload().count(); index++) {
            Envelope chunk = chunks.chunk(index);
            wireBytes += chunk.binarySize();
            pace(chunk);
            Message message = ChunkMessages.write(session, chunk, kind, original, headId);
            options.send(producer, address.destination(), message);
            if (chunk.isHead()) {
                headId = message.getJMSMessageID();
                stampOriginal(message, options);
            }
        }
    }

    private void pace(Envelope chunk) throws JMSException {
        try {
            services.runtime().packer().pace(chunk.binarySize());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Failures.of("Interrupted while waiting for chunk4j.send.max-bytes-per-second", e);
        }
    }

    /** Gives the caller's message the headers that a send sets. Replies are correlated by the id. */
    private void stampOriginal(Message head, SendOptions options) throws JMSException {
        if (head.getJMSMessageID() != null) {
            original.setJMSMessageID(head.getJMSMessageID());
        }
        original.setJMSDestination(address.destination());
        original.setJMSTimestamp(head.getJMSTimestamp());
        original.setJMSExpiration(head.getJMSExpiration());
        original.setJMSDeliveryMode(options.deliveryMode());
        original.setJMSPriority(options.priority());
        if (options.deliveryDelay() > 0) {
            original.setJMSDeliveryTime(head.getJMSDeliveryTime());
        }
    }

    private Manifest payload() {
        return chunks.manifest();
    }
}
