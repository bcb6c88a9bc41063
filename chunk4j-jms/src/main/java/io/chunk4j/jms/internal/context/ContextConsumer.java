package io.chunk4j.jms.internal.context;

import static java.util.Objects.requireNonNull;

import io.chunk4j.jms.internal.proxy.ChunkingConsumer;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.MessageListener;
import java.lang.reflect.Method;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A context's consumer, served by a wrapped message consumer. */
final class ContextConsumer extends ContextHandler {

    private final MessageConsumer target;
    private final Consumer<Message> received;
    private volatile @Nullable MessageListener listener;

    /** Creates the consumer. {@code received} is shown each message, which the context may be asked to acknowledge. */
    ContextConsumer(MessageConsumer target, Consumer<Message> received) {
        this.target = target;
        this.received = received;
    }

    @Override
    protected Object target() {
        return target;
    }

    @Override
    @Nullable
    Object serve(Object proxy, Method method, Object[] arguments) throws Throwable {
        String name = method.getName();
        if (name.startsWith("receive")) {
            boolean timed = arguments.length > 0 && arguments[arguments.length - 1] instanceof Long;
            long unlessGiven = name.endsWith("NoWait") ? -1 : 0;
            return receive(
                    timed ? (Long) arguments[arguments.length - 1] : unlessGiven,
                    name.contains("Body") ? (Class<?>) arguments[0] : null);
        }
        if (name.equals("setMessageListener")) {
            MessageListener given = (MessageListener) arguments[0];
            // It can be called, and ask for itself, before the provider returns.
            MessageListener before = listener;
            listener = given;
            try {
                target.setMessageListener(
                        given == null
                                ? null
                                : message -> {
                                    received.accept(message);
                                    given.onMessage(message);
                                });
            } catch (JMSException | RuntimeException e) {
                listener = before;
                throw e;
            }
            return null;
        }
        Object result = ClassicView.passAlike(target, MessageConsumer.class, method, arguments);
        return result instanceof MessageListener ? listener : result;
    }

    private @Nullable Object receive(long millis, @Nullable Class<?> bodyType) throws JMSException {
        AtomicReference<@Nullable Object> body = new AtomicReference<>();
        Message message = requireNonNull(behind(target, ChunkingConsumer.class)).receive(millis, each -> {
            received.accept(each);
            if (bodyType != null) {
                body.set(each.getBody(bodyType));
            }
        });
        return bodyType == null ? message : body.get();
    }
}
