package io.chunk4j.spring.internal.listener;

import static java.util.Objects.requireNonNull;

import io.chunk4j.spring.internal.SetupException;
import io.chunk4j.spring.internal.jms.JmsTransport;
import jakarta.jms.Session;
import org.springframework.jms.config.MethodJmsListenerEndpoint;
import org.springframework.jms.listener.AbstractMessageListenerContainer;
import org.springframework.jms.listener.MessageListenerContainer;

/** One listener's endpoint, which makes sure that its container stitches, and acknowledges only after the listener. */
final class ChunkedJmsEndpoint extends MethodJmsListenerEndpoint {

    private final ListenerDefinition listener;
    private final JmsTransport transport;

    ChunkedJmsEndpoint(ListenerDefinition listener, JmsTransport transport) {
        this.listener = listener;
        this.transport = transport;
        setBean(listener.bean());
        setMethod(listener.method());
        setMostSpecificMethod(listener.declared());
        setDestination(listener.destination());
        if (!listener.selector().isBlank()) {
            setSelector(listener.selector());
        }
        if (!listener.concurrency().isBlank()) {
            setConcurrency(listener.concurrency());
        }
    }

    @Override
    public void setupListenerContainer(MessageListenerContainer given) {
        if (!(given instanceof AbstractMessageListenerContainer container)
                || container.getConnectionFactory() == null) {
            throw new SetupException(
                    listener + " has a container without a connection factory: "
                            + given.getClass().getName() + ".",
                    "Use a DefaultJmsListenerContainerFactory that has one.");
        }
        try {
            super.setupListenerContainer(container);
        } catch (IllegalArgumentException e) {
            throw new SetupException(
                    listener + " cannot be set up: " + e.getMessage(),
                    "Check its attributes; concurrency is a number such as \"4\" or a range such as \"2-8\".",
                    e);
        }
        transport.checkListener(
                listener.toString(),
                listener.destination(),
                container.isPubSubDomain(),
                container.isSubscriptionDurable() || container.isSubscriptionShared());
        container.setConnectionFactory(transport.wrap(requireNonNull(container.getConnectionFactory())));
        int mode = container.getSessionAcknowledgeMode();
        if (!container.isSessionTransacted()
                && (mode == Session.AUTO_ACKNOWLEDGE || mode == Session.DUPS_OK_ACKNOWLEDGE)) {
            // In those modes a polling container acknowledges first, and loses the payload if the listener then fails.
            container.setSessionAcknowledgeMode(Session.CLIENT_ACKNOWLEDGE);
        }
    }
}
