package io.chunk4j.jms.internal.message;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.pipeline.Packer;
import jakarta.jms.BytesMessage;
import jakarta.jms.JMSException;
import jakarta.jms.MapMessage;
import jakarta.jms.Message;
import jakarta.jms.ObjectMessage;
import jakarta.jms.Session;
import jakarta.jms.StreamMessage;
import jakarta.jms.TextMessage;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The kinds of message that have a body, and how each body becomes a payload. This mapping never changes. */
public enum BodyKind {
    TEXT(TextMessage.class),
    BYTES(BytesMessage.class),
    MAP(MapMessage.class),
    STREAM(StreamMessage.class),
    OBJECT(ObjectMessage.class),
    /** A message without a body, which has a chunk only to be authenticated. */
    NONE(Message.class),
    /** Likewise, a text message whose text is null. */
    NO_TEXT(TextMessage.class);

    /** The property of a chunk that names its kind. */
    static final String PROPERTY = "chunk4j_body";

    private static final BodyKind[] ALL = values();

    private final Class<? extends Message> type;

    BodyKind(Class<? extends Message> type) {
        this.type = type;
    }

    /** Returns null for a message that has no body, or one of a provider's own kind. */
    public static @Nullable BodyKind of(Message message) {
        for (BodyKind kind : ALL) {
            if (kind.hasBody() && kind.type.isInstance(message)) {
                return kind;
            }
        }
        return null;
    }

    /**
     * Returns the kind of a message that is to be encrypted, which every message must have.
     *
     * @throws ChunkException for a body that JMS cannot read
     */
    public static BodyKind ofAny(Message message) throws JMSException {
        if (message.getClass().getName().contains("BlobMessage")) {
            throw new ChunkException("A blob message cannot be encrypted. Send a stream with ChunkedTemplate.");
        }
        return message instanceof TextMessage text && text.getText() == null
                ? NO_TEXT
                : Objects.requireNonNullElse(of(message), NONE);
    }

    public boolean hasBody() {
        return this != NONE && this != NO_TEXT;
    }

    static BodyKind named(@Nullable String wireName) {
        for (BodyKind kind : ALL) {
            if (kind.wireName().equals(wireName)) {
                return kind;
            }
        }
        throw new CorruptChunkException("The chunk has the unknown " + PROPERTY + " " + Texts.quote(wireName));
    }

    public Class<? extends Message> type() {
        return type;
    }

    String wireName() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Returns the payload for a message of this kind. */
    public byte[] encode(Message message) throws JMSException {
        return switch (this) {
            case TEXT -> Packer.utf8(Objects.requireNonNullElse(((TextMessage) message).getText(), ""));
            case NONE, NO_TEXT -> new byte[0];
            case BYTES -> readAll((BytesMessage) message);
            case MAP -> TypedValues.encode(TypedValues.of((MapMessage) message));
            case STREAM -> TypedValues.encode(TypedValues.of((StreamMessage) message));
            case OBJECT -> JavaObjects.serializedBodyOf((ObjectMessage) message);
        };
    }

    Message createEmpty(Session session) throws JMSException {
        return switch (this) {
            case NONE -> session.createMessage();
            case TEXT, NO_TEXT -> session.createTextMessage();
            case BYTES -> session.createBytesMessage();
            case MAP -> session.createMapMessage();
            case STREAM -> session.createStreamMessage();
            case OBJECT -> session.createObjectMessage();
        };
    }

    static byte[] readAll(BytesMessage message) throws JMSException {
        message.reset();
        byte[] bytes = new byte[Math.toIntExact(message.getBodyLength())];
        if (bytes.length > 0 && message.readBytes(bytes) != bytes.length) {
            throw new JMSException("The provider gave fewer than the " + bytes.length + " bytes of a message's body");
        }
        return bytes;
    }
}
