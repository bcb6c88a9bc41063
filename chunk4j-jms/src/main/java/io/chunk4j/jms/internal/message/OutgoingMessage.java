package io.chunk4j.jms.internal.message;

import io.chunk4j.jms.internal.provider.ProxyClasses;
import io.chunk4j.jms.internal.provider.ProxyHandler;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/**
 * A new bytes, stream or object message that follows what is written to it. JMS can measure the first two only by making
 * them read-only, and a provider may refuse to give a sender its own object.
 */
public final class OutgoingMessage extends ProxyHandler
        implements JavaObjects.Serialized, MessageSizes.Written, WrappedMessage {

    private final Message target;
    private byte @Nullable [] serialized;
    private long mostBytes;

    private OutgoingMessage(Message target) {
        this.target = target;
    }

    /** Wraps a message that was created with the given arguments: an object, or none. */
    public static Message wrap(Message message, Object[] arguments) throws JMSException {
        BodyKind kind = BodyKind.of(message);
        if (kind == null || (kind != BodyKind.OBJECT && !ProxyClasses.canExtend(message.getClass()))) {
            return message;
        }
        OutgoingMessage handler = new OutgoingMessage(message);
        handler.remember(arguments);
        return handler.likeTarget(kind.type());
    }

    @Override
    protected @Nullable Object handle(Object proxy, Method method, Object[] arguments) throws Throwable {
        Object result = pass(target, method, arguments);
        if (method.getName().equals("setObject") || method.getName().equals("clearBody")) {
            remember(arguments);
        } else if (method.getName().startsWith("write")) {
            mostBytes += arguments.length == 3
                    ? Long.BYTES + (long) (Integer) arguments[2]
                    : MessageSizes.ofValue(arguments[0]);
        }
        return result;
    }

    private void remember(Object[] arguments) throws JMSException {
        serialized = arguments.length == 0 ? null : JavaObjects.serialize(arguments[0]);
        mostBytes = 0;
    }

    @Override
    public long mostBytes() {
        return mostBytes;
    }

    @Override
    public byte @Nullable [] serializedBody() {
        return serialized;
    }

    @Override
    public Message target() {
        return target;
    }
}
