package io.chunk4j.spring.internal.jms;

import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.ObjectMessage;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** A new object message that keeps its serialized form, since a provider may refuse to give a sender its own object. */
final class OutgoingObject extends Decorator implements JavaObjects.Serialized {

    private final ObjectMessage target;
    private byte @Nullable [] serialized;

    private OutgoingObject(ObjectMessage target) {
        this.target = target;
    }

    /** Wraps a message that was created with the given arguments: its object, or none. */
    static ObjectMessage wrap(ObjectMessage message, Object[] arguments) throws JMSException {
        OutgoingObject handler = new OutgoingObject(message);
        handler.remember(arguments);
        return handler.as(ObjectMessage.class);
    }

    /** Returns the provider's own message. */
    static Message unwrap(Message message) {
        OutgoingObject handler = behind(message, OutgoingObject.class);
        return handler == null ? message : handler.target;
    }

    @Override
    @Nullable
    Object handle(Method method, Object[] arguments) throws Throwable {
        Object result = pass(target, method, arguments);
        if (method.getName().equals("setObject") || method.getName().equals("clearBody")) {
            remember(arguments);
        }
        return result;
    }

    private void remember(Object[] arguments) throws JMSException {
        serialized = arguments.length == 0 ? null : JavaObjects.serialize(arguments[0]);
    }

    @Override
    public byte @Nullable [] serializedBody() {
        return serialized;
    }

    @Override
    public String toString() {
        return target.toString();
    }
}
