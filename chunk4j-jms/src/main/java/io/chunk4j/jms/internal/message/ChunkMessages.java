package io.chunk4j.jms.internal.message;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.Texts;
import io.chunk4j.wire.Envelope;
import jakarta.jms.BytesMessage;
import jakarta.jms.JMSException;
import jakarta.jms.JMSRuntimeException;
import jakarta.jms.Message;
import jakarta.jms.ObjectMessage;
import jakarta.jms.Session;
import java.lang.System.Logger.Level;
import java.util.Enumeration;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How a chunk is written as a JMS message and read from one. This mapping never changes. */
public final class ChunkMessages {

    static final String PREFIX = "chunk4j_";
    public static final String ID = PREFIX + "id";
    static final String BODY = BodyKind.PROPERTY;
    public static final String PART = PREFIX + "part";
    static final String HEAD_ID = PREFIX + "head_id";

    /** Marks a chunk that a consumer has sent back to its queue. */
    static final String SENT_BACK = PREFIX + "sent_back";

    /** The most that the properties above and the framing of the body add to a chunk, in bytes. */
    public static final int OVERHEAD = 288;

    /**
     * Properties that parts carry under the {@link #PREFIX}. By their own names they would pin the parts to the head's
     * consumer, or have the broker drop them as duplicates or as outdated.
     */
    static final Set<String> HEAD_ONLY = Set.of("JMSXGroupID", "JMSXGroupSeq", "_AMQ_DUPL_ID", "_AMQ_LVQ_NAME");

    private ChunkMessages() {}

    public static boolean isChunk(Message message) throws JMSException {
        return message.propertyExists(ID);
    }

    /** Tells whether a property describes one chunk's message, and not the payload's. */
    static boolean isOfChunk(String property) {
        return property.startsWith(PREFIX) || property.startsWith("_AMQ_LARGE_");
    }

    /**
     * Returns the message for a chunk.
     *
     * @param headId the id that the provider gave the head, for a part
     */
    public static Message write(
            Session session, Envelope chunk, BodyKind kind, Message original, @Nullable String headId)
            throws JMSException {
        return write(session, chunk, kind, original, headId, chunk.isHead());
    }

    /** Returns a copy of a received chunk's message, to be sent to its queue again. A head keeps its id for the listener. */
    public static Message copy(Session session, Envelope chunk, Message received) throws JMSException {
        Message copy = write(session, chunk, kindOf(received), received, headIdOf(received), false);
        for (String name : HEAD_ONLY) {
            if (received.propertyExists(PREFIX + name)) {
                copy.setObjectProperty(PREFIX + name, received.getObjectProperty(PREFIX + name));
            }
        }
        copy.setBooleanProperty(SENT_BACK, true);
        return copy;
    }

    public static boolean wasSentBack(Message chunk) throws JMSException {
        return chunk.propertyExists(SENT_BACK);
    }

    /** Returns the message id that the sender saw. */
    static @Nullable String headIdOf(Message chunk) throws JMSException {
        return chunk.propertyExists(HEAD_ID) ? chunk.getStringProperty(HEAD_ID) : chunk.getJMSMessageID();
    }

    private static Message write(
            Session session, Envelope chunk, BodyKind kind, Message original, @Nullable String headId, boolean asHead)
            throws JMSException {
        // Only a received object message knows which classes the provider trusts.
        Message message = kind == BodyKind.OBJECT
                ? session.createObjectMessage(chunk.toBytes())
                : BodyStream.write(chunk, session.createBytesMessage());
        copyHeaders(original, message, asHead);
        message.setStringProperty(ID, chunk.payload().id().toString());
        message.setStringProperty(BODY, kind.wireName());
        if (!chunk.isHead()) {
            message.setIntProperty(PART, chunk.index());
        }
        if (headId != null) {
            message.setStringProperty(HEAD_ID, headId);
        }
        return message;
    }

    /**
     * Returns a message's chunk.
     *
     * @throws CorruptChunkException if it is damaged, or contradicts the message's properties
     */
    public static Envelope read(Message message) throws JMSException {
        Envelope chunk = Envelope.fromBytes(bodyOf(message));
        String part = Objects.requireNonNullElse(message.getStringProperty(PART), "0");
        if (!chunk.payload().id().toString().equals(message.getStringProperty(ID))
                || !Integer.toString(chunk.index()).equals(part)
                || chunk.isCancellation()) {
            throw new CorruptChunkException(chunk + " contradicts its message's properties " + ID + " and " + PART);
        }
        return chunk;
    }

    public static BodyKind kindOf(Message chunk) throws JMSException {
        return BodyKind.named(chunk.getStringProperty(BODY));
    }

    private static byte[] bodyOf(Message message) throws JMSException {
        if (kindOf(message) != BodyKind.OBJECT) {
            if (message instanceof BytesMessage bytes) {
                return BodyKind.readAll(bytes);
            }
        } else if (message instanceof ObjectMessage object) {
            try {
                if (object.getObject() instanceof byte[] bytes) {
                    return bytes;
                }
            } catch (JMSException e) {
                throw new CorruptChunkException("The provider cannot read an object message's chunk", e);
            }
        }
        throw new CorruptChunkException("A message has the property " + ID + ", but not the body of a chunk");
    }

    private static void copyHeaders(Message from, Message to, boolean head) throws JMSException {
        if (from.getJMSCorrelationID() != null) {
            to.setJMSCorrelationID(from.getJMSCorrelationID());
        } else {
            copyBinaryCorrelationId(from, to);
        }
        if (from.getJMSReplyTo() != null) {
            to.setJMSReplyTo(from.getJMSReplyTo());
        }
        if (from.getJMSType() != null) {
            to.setJMSType(from.getJMSType());
        }
        for (Enumeration<?> names = from.getPropertyNames(); names.hasMoreElements(); ) {
            String name = (String) names.nextElement();
            if (HEAD_ONLY.contains(name)) {
                to.setObjectProperty(head ? name : PREFIX + name, from.getObjectProperty(name));
            } else if (name.startsWith("JMS")) {
                copyIfWritable(name, from, to);
            } else if (!isOfChunk(name)) {
                to.setObjectProperty(name, from.getObjectProperty(name));
            }
        }
    }

    private static void copyBinaryCorrelationId(Message from, Message to) throws JMSException {
        byte[] id;
        try {
            id = from.getJMSCorrelationIDAsBytes();
        } catch (UnsupportedOperationException e) {
            return;
        }
        if (id != null && id.length > 0) {
            to.setJMSCorrelationIDAsBytes(id);
        }
    }

    /** A message that is passed on also has properties that only the provider may set. */
    private static void copyIfWritable(String name, Message from, Message to) {
        try {
            if (!name.equals("JMSXDeliveryCount")) {
                to.setObjectProperty(name, from.getObjectProperty(name));
            }
        } catch (JMSException | JMSRuntimeException e) {
            System.getLogger(ChunkMessages.class.getName())
                    .log(Level.DEBUG, "The provider keeps the property " + Texts.quote(name) + " to itself", e);
        }
    }
}
