package io.chunk4j.jms.internal.proxy;

import io.chunk4j.jms.internal.message.WrappedMessage;
import io.chunk4j.jms.internal.provider.ProxyHandler;
import io.chunk4j.jms.internal.send.OversizedMessage;
import io.chunk4j.jms.internal.send.SendOptions;
import io.chunk4j.jms.internal.session.JmsDestination;
import io.chunk4j.jms.internal.session.SessionState;
import jakarta.jms.CompletionListener;
import jakarta.jms.Destination;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageProducer;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** A producer that sends a message that fits as it is, and any other in chunks. */
final class ChunkingProducer extends ProxyHandler {

    private final MessageProducer target;
    private final @Nullable Destination destination;
    private final SessionState session;

    // Providers without delays refuse even to be asked for one.
    private long deliveryDelay;

    ChunkingProducer(MessageProducer target, @Nullable Destination destination, SessionState session) {
        this.target = target;
        this.destination = destination;
        this.session = session;
    }

    @Override
    protected Object target() {
        return target;
    }

    @Override
    protected @Nullable Object handle(Object proxy, Method method, Object[] arguments) throws Throwable {
        if (method.getName().equals("send") || method.getName().equals("publish")) {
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
        int at = arguments.length > 1 && method.getParameterTypes()[0] != Message.class ? 1 : 0;
        int last = arguments.length - 1;
        Destination to = at == 1 ? (Destination) arguments[0] : destination;
        if (session.work().isTransacted()) {
            session.work().markUsed();
        }
        if (to != null && arguments[at] instanceof Message message) {
            OversizedMessage oversized = OversizedMessage.of(
                    message, JmsDestination.of(to, session.services().runtime()), session.services());
            if (oversized != null) {
                oversized.send(session, target, options(arguments, at + 1));
                if (arguments[last] instanceof CompletionListener listener) {
                    listener.onCompletion(message);
                }
                return;
            }
            arguments[at] = WrappedMessage.unwrap(message);
            if (arguments[last] instanceof CompletionListener listener) {
                arguments[last] = new CompletionOf(message, listener);
            }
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

    /** Shows a listener the message that its caller sent, and not the provider's behind it. */
    private record CompletionOf(Message sent, CompletionListener listener) implements CompletionListener {

        @Override
        public void onCompletion(Message message) {
            listener.onCompletion(sent);
        }

        @Override
        public void onException(Message message, Exception exception) {
            listener.onException(sent, exception);
        }
    }
}
