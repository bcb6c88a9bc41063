package io.chunk4j.spring.internal.jms;

import jakarta.jms.CompletionListener;
import jakarta.jms.Destination;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageProducer;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** A producer that sends a message that fits as it is, and any other in chunks. */
final class ChunkingProducer extends Decorator {

    private final MessageProducer target;
    private final @Nullable Destination destination;
    private final ChunkingSession session;

    // Providers without delays refuse even to be asked for one.
    private long deliveryDelay;

    ChunkingProducer(MessageProducer target, @Nullable Destination destination, ChunkingSession session) {
        this.target = target;
        this.destination = destination;
        this.session = session;
    }

    @Override
    @Nullable
    Object handle(Method method, Object[] arguments) throws Throwable {
        if (method.getName().equals("send")) {
            send(method, arguments);
            return null;
        }
        Object result = pass(target, method, arguments);
        if (method.getName().equals("setDeliveryDelay")) {
            deliveryDelay = (Long) arguments[0];
        }
        return result;
    }

    /** Serves every form of send: ([destination], message, [mode, priority, time to live], [completion listener]). */
    private void send(Method method, Object[] arguments) throws Throwable {
        int at = arguments.length > 1 && method.getParameterTypes()[0] == Destination.class ? 1 : 0;
        Destination to = at == 1 ? (Destination) arguments[0] : destination;
        if (session.work().isTransacted()) {
            session.work().markUsed();
        }
        if (to != null && arguments[at] instanceof Message message) {
            OversizedMessage oversized =
                    OversizedMessage.of(message, Address.of(to, session.transport()), session.transport());
            if (oversized != null) {
                oversized.send(session, target, options(arguments, at + 1));
                if (arguments[arguments.length - 1] instanceof CompletionListener listener) {
                    listener.onCompletion(message);
                }
                return;
            }
            arguments[at] = OutgoingObject.unwrap(message);
        }
        pass(target, method, arguments);
    }

    private SendOptions options(Object[] arguments, int from) throws JMSException {
        boolean given = arguments.length >= from + 3;
        return new SendOptions(
                destination == null,
                given ? (Integer) arguments[from] : target.getDeliveryMode(),
                given ? (Integer) arguments[from + 1] : target.getPriority(),
                given ? (Long) arguments[from + 2] : target.getTimeToLive(),
                deliveryDelay);
    }

    @Override
    public String toString() {
        return "chunk4j on " + target;
    }
}
