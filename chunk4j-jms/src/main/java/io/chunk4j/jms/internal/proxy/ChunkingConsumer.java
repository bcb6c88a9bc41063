package io.chunk4j.jms.internal.proxy;

import io.chunk4j.jms.internal.message.Selectors;
import io.chunk4j.jms.internal.message.StitchedMessage;
import io.chunk4j.jms.internal.provider.ProxyHandler;
import io.chunk4j.jms.internal.session.AcknowledgeMode;
import io.chunk4j.jms.internal.session.SessionState;
import io.chunk4j.jms.internal.source.Source;
import io.chunk4j.jms.internal.stitch.WholeMessages;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.MessageListener;
import jakarta.jms.Session;
import jakarta.jms.XASession;
import java.lang.reflect.Method;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A consumer that returns whole messages only. */
public final class ChunkingConsumer extends ProxyHandler {

    private final SessionState session;
    private final SessionConsumers siblings;
    private final WholeMessages messages;
    private final @Nullable String selector;
    private final @Nullable Session ownSession;

    /**
     * Creates the consumer.
     *
     * @param selector the caller's own, if the provider was given another
     * @param ownSession a session that exists for this consumer alone, and is closed with it
     */
    ChunkingConsumer(
            SessionState session,
            SessionConsumers siblings,
            WholeMessages messages,
            @Nullable String selector,
            @Nullable Session ownSession) {
        this.session = session;
        this.siblings = siblings;
        this.messages = messages;
        this.selector = selector;
        this.ownSession = ownSession;
    }

    MessageConsumer proxy() {
        return messages.source().consumer() == null ? as(MessageConsumer.class) : likeTarget(MessageConsumer.class);
    }

    @Override
    protected Object target() {
        return Objects.requireNonNullElse(messages.source().consumer(), messages.source());
    }

    @Override
    protected Object identity() {
        return this;
    }

    @Override
    protected @Nullable Object handle(Object proxy, Method method, Object[] arguments) throws Throwable {
        switch (method.getName()) {
            case "receive" -> {
                return receive(arguments.length == 0 ? 0 : (Long) arguments[0], message -> {});
            }
            case "receiveNoWait" -> {
                return receive(-1, message -> {});
            }
            case "getMessageSelector" -> {
                String providers = checkOpen();
                return messages.source().consumer() == null || Selectors.isOurs(providers) ? selector : providers;
            }
            case "getMessageListener" -> {
                checkOpen();
                return siblings.listenerOf(messages);
            }
            case "setMessageListener" -> {
                checkOpen();
                if (session.uncached() instanceof XASession && target() instanceof MessageConsumer providers) {
                    // For the refusal of a transaction manager that takes no listeners.
                    providers.setMessageListener(null);
                }
                siblings.setListener(messages, (MessageListener) arguments[0]);
            }
            case "close" -> {
                try (ownSession) {
                    siblings.close(messages);
                }
            }
            default -> {
                messages.source().resume();
                return pass(target(), method, arguments);
            }
        }
        return null;
    }

    /** Looks at a message before it is acknowledged. */
    public interface Inspection {
        void of(Message message) throws JMSException;
    }

    /** Receives with a timeout as for {@link Source#receive}. A message that fails the inspection is not acknowledged. */
    public @Nullable Message receive(long millis, Inspection inspection) throws JMSException {
        siblings.checkMayReceive(messages);
        Message message = messages.next(millis);
        if (message == null) {
            return null;
        }
        try {
            inspection.of(message);
        } catch (JMSException e) {
            if (session.work().mode() == AcknowledgeMode.FOR_CALLER) {
                session.work().handBack();
            } else {
                session.work().markUsed();
            }
            throw e;
        }
        session.work().delivered(StitchedMessage.receivedAs(message));
        return siblings.forCaller(message);
    }

    /** Has the provider throw its own exception if the consumer is closed, and returns the selector that it knows. */
    private @Nullable String checkOpen() throws JMSException {
        messages.source().resume();
        MessageConsumer providers = messages.source().consumer();
        return providers == null ? null : providers.getMessageSelector();
    }
}
