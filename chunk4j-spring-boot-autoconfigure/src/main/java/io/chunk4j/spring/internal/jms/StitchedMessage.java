package io.chunk4j.spring.internal.jms;

import io.chunk4j.wire.PayloadInfo;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import java.lang.reflect.Method;
import java.util.Collections;
import java.util.Enumeration;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A whole message: the headers and properties of the chunk that stands for it, and the payload as its body. */
final class StitchedMessage extends Decorator implements JavaObjects.Serialized {

    private static final String ABSENT = ChunkMessages.PREFIX + "absent";

    private final Message chunk;
    private final UnitOfWork work;
    private final StitchedBody body;
    private final String description;
    private @Nullable String messageId;

    private StitchedMessage(Message chunk, UnitOfWork work, StitchedBody body, String description) throws JMSException {
        this.chunk = chunk;
        this.work = work;
        this.body = body;
        this.description = description;
        this.messageId = chunk.propertyExists(ChunkMessages.HEAD_ID)
                ? chunk.getStringProperty(ChunkMessages.HEAD_ID)
                : chunk.getJMSMessageID();
    }

    static Message of(Message chunk, PayloadInfo info, byte[] payload, ChunkingSession session) throws JMSException {
        BodyKind kind = ChunkMessages.kindOf(chunk);
        StitchedBody body = new StitchedBody(kind, payload, chunk, kind.createEmpty(session.uncached()));
        String description =
                kind.type().getSimpleName() + " of " + info.size() + " bytes, stitched from payload " + info.id();
        return new StitchedMessage(chunk, session.work(), body, description).as(kind.type());
    }

    @Override
    @Nullable
    Object handle(Method method, Object[] arguments) throws Throwable {
        String name = method.getName();
        if (method.getDeclaringClass() != Message.class || name.contains("Body")) {
            return body.handle(method, arguments);
        }
        switch (name) {
            case "acknowledge" -> work.acknowledge(chunk);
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
