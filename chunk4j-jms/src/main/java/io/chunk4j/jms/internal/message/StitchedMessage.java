package io.chunk4j.jms.internal.message;

import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.pipeline.SpooledPayload;
import io.chunk4j.jms.internal.provider.Failures;
import io.chunk4j.jms.internal.provider.ProxyHandler;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.Session;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Method;
import java.util.Collections;
import java.util.Enumeration;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A whole message: the headers and properties of the chunk that stands for it, and the payload as its body. */
public final class StitchedMessage extends ProxyHandler implements JavaObjects.Serialized {

    private static final String ABSENT = ChunkMessages.PREFIX + "absent";

    /** The properties through which Artemis writes a body to a stream. */
    private static final Set<String> OUTPUT_STREAMS = Set.of("JMS_AMQ_SaveStream", "JMS_AMQ_OutputStream");

    /** What the message's {@code acknowledge()} does. */
    public interface Acknowledgement {
        void run() throws JMSException;
    }

    private final Message chunk;
    private final Acknowledgement acknowledgement;
    private final StitchedBody body;
    private final String description;
    private @Nullable String messageId;

    private StitchedMessage(Message chunk, Acknowledgement acknowledgement, StitchedBody body, String description)
            throws JMSException {
        this.chunk = chunk;
        this.acknowledgement = acknowledgement;
        this.body = body;
        this.description = description;
        this.messageId = ChunkMessages.headIdOf(chunk);
    }

    public static Message of(
            Message chunk, Manifest info, byte[] payload, Session session, Acknowledgement acknowledgement)
            throws JMSException {
        BodyKind kind = ChunkMessages.kindOf(chunk);
        return of(
                chunk, info, kind, new StitchedBody(kind, payload, chunk, kind.createEmpty(session)), acknowledgement);
    }

    /** Returns a message whose body is on disk. That goes at {@link #closeBody}, or else with the message's garbage. */
    public static Message of(Message chunk, SpooledPayload payload, Session session, Acknowledgement acknowledgement)
            throws JMSException {
        BodyKind kind = ChunkMessages.kindOf(chunk);
        return of(
                chunk,
                payload.manifest(),
                kind,
                new StitchedBody(kind, payload, chunk, kind.createEmpty(session)),
                acknowledgement);
    }

    private static Message of(
            Message chunk, Manifest info, BodyKind kind, StitchedBody body, Acknowledgement acknowledgement)
            throws JMSException {
        String description =
                kind.type().getSimpleName() + " of " + info.size() + " bytes, stitched from payload " + info.id();
        return new StitchedMessage(chunk, acknowledgement, body, description).as(kind.type());
    }

    /** Returns the body of any text or bytes message as a stream, and null for another kind. Text is in UTF-8. */
    public static @Nullable InputStream openBody(Message message) throws JMSException {
        StitchedMessage stitched = behind(message, StitchedMessage.class);
        BodyKind kind = BodyKind.of(message);
        if (kind != BodyKind.TEXT && kind != BodyKind.BYTES) {
            return null;
        }
        try {
            InputStream onDisk = stitched == null ? null : stitched.body.open();
            byte[] own = stitched == null ? null : stitched.body.bytes();
            return onDisk != null ? onDisk : new ByteArrayInputStream(own != null ? own : kind.encode(message));
        } catch (IOException e) {
            throw Failures.of("Could not open the body of " + message + ": " + e, e);
        }
    }

    /** Removes a message's body, if that is on disk. */
    public static void closeBody(Message message) {
        StitchedMessage stitched = behind(message, StitchedMessage.class);
        if (stitched != null) {
            stitched.body.close();
        }
    }

    /** Returns the provider's message that stands for a received one: itself, or a chunk. */
    public static Message receivedAs(Message message) {
        StitchedMessage stitched = behind(message, StitchedMessage.class);
        return stitched == null ? message : stitched.chunk;
    }

    @Override
    protected Object target() {
        return chunk;
    }

    @Override
    protected Object identity() {
        return this;
    }

    @Override
    protected @Nullable Object handle(Object proxy, Method method, Object[] arguments) throws Throwable {
        String name = method.getName();
        if (method.getDeclaringClass() != Message.class || name.contains("Body")) {
            return body.handle(method, arguments);
        }
        if (name.equals("setObjectProperty")
                && arguments[1] instanceof OutputStream out
                && OUTPUT_STREAMS.contains(String.valueOf(arguments[0]))) {
            body.writeTo(out);
            return null;
        }
        switch (name) {
            case "acknowledge" -> acknowledgement.run();
            case "setJMSMessageID" -> messageId = (String) arguments[0];
            case "getJMSMessageID" -> {
                return messageId;
            }
            case "getPropertyNames" -> {
                return Collections.enumeration(propertyNames());
            }
            default -> {
                if (arguments.length == 1 && !name.startsWith("set") && arguments[0] instanceof String property) {
                    arguments[0] = nameOnChunk(property);
                }
                return pass(chunk, method, arguments);
            }
        }
        return null;
    }

    private String nameOnChunk(String property) throws JMSException {
        if (ChunkMessages.HEAD_ONLY.contains(property) && chunk.propertyExists(ChunkMessages.PREFIX + property)) {
            return ChunkMessages.PREFIX + property;
        }
        return ChunkMessages.isOfChunk(property) ? ABSENT : property;
    }

    private Set<String> propertyNames() throws JMSException {
        Set<String> visible = new LinkedHashSet<>();
        for (Enumeration<?> names = chunk.getPropertyNames(); names.hasMoreElements(); ) {
            visible.add((String) names.nextElement());
        }
        ChunkMessages.HEAD_ONLY.stream()
                .filter(name -> visible.contains(ChunkMessages.PREFIX + name))
                .forEach(visible::add);
        visible.removeIf(ChunkMessages::isOfChunk);
        return visible;
    }

    @Override
    public byte @Nullable [] serializedBody() {
        return body.bytes();
    }

    @Override
    public String toString() {
        return description;
    }
}
