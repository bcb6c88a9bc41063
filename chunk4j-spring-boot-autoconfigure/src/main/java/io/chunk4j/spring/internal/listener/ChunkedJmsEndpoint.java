package io.chunk4j.spring.internal.listener;

import static java.util.Objects.requireNonNull;

import io.chunk4j.internal.SetupException;
import io.chunk4j.jms.internal.ChunkingConnectionFactory;
import io.chunk4j.jms.internal.ListenerCheck;
import io.chunk4j.jms.internal.message.StitchedBytesConverter;
import io.chunk4j.jms.internal.message.StitchedMessage;
import io.chunk4j.jms.internal.proxy.ChunkingSession;
import io.chunk4j.jms.internal.session.JmsDestination;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.jms.internal.stitch.StitchingPlan;
import io.chunk4j.spring.internal.jms.GenericJsonConverter;
import io.chunk4j.spring.internal.jms.StreamConverter;
import jakarta.jms.BytesMessage;
import jakarta.jms.Destination;
import jakarta.jms.JMSException;
import jakarta.jms.Session;
import java.io.InputStream;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.core.MethodParameter;
import org.springframework.core.ResolvableType;
import org.springframework.jms.config.MethodJmsListenerEndpoint;
import org.springframework.jms.listener.AbstractMessageListenerContainer;
import org.springframework.jms.listener.MessageListenerContainer;
import org.springframework.jms.listener.adapter.MessagingMessageListenerAdapter;
import org.springframework.jms.support.converter.MessageConverter;
import org.springframework.jms.support.converter.SimpleMessageConverter;
import org.springframework.jms.support.destination.DestinationResolver;
import org.springframework.messaging.Message;
import org.springframework.messaging.handler.annotation.Header;
import org.springframework.messaging.handler.annotation.Headers;

/** One listener's endpoint, which makes sure that its container stitches, and acknowledges only after the listener. */
final class ChunkedJmsEndpoint extends MethodJmsListenerEndpoint {

    private final ListenerDefinition listener;
    private final JmsServices services;

    ChunkedJmsEndpoint(ListenerDefinition listener, JmsServices services) {

        this.listener = listener;
        this.services = services;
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
        StitchingPlan.Attachment onTopic = container.isSubscriptionDurable() || container.isSubscriptionShared()
                ? StitchingPlan.Attachment.SUBSCRIPTION
                : StitchingPlan.Attachment.TOPIC;
        ListenerCheck.check(
                services,
                listener.toString(),
                listener.destination(),
                container.isPubSubDomain() ? onTopic : StitchingPlan.Attachment.QUEUE);
        container.setConnectionFactory(
                ChunkingConnectionFactory.wrap(requireNonNull(container.getConnectionFactory()), () -> services));
        if (takesStream()) {
            receiveStreams(container);
        }
        int mode = container.getSessionAcknowledgeMode();
        if (!container.isSessionTransacted()
                && (mode == Session.AUTO_ACKNOWLEDGE || mode == Session.DUPS_OK_ACKNOWLEDGE)) {
            // In those modes a polling container acknowledges first, and loses the payload if the listener then fails.
            container.setSessionAcknowledgeMode(Session.CLIENT_ACKNOWLEDGE);
        }
    }

    @Override
    protected MessagingMessageListenerAdapter createMessageListener(MessageListenerContainer container) {
        MessagingMessageListenerAdapter adapter = super.createMessageListener(container);
        MessageConverter converter = container.getMessageConverter();
        boolean isDefault = converter == null || converter.getClass() == SimpleMessageConverter.class;
        if (takesStream()) {
            adapter.setMessageConverter(
                    new StreamConverter(Objects.requireNonNullElseGet(converter, SimpleMessageConverter::new)));
        } else if (isDefault && !takesJmsMessage()) {
            adapter.setMessageConverter(new StitchedBytesConverter());
        } else if (converter != null) {
            payloadType().ifPresent(type -> adapter.setMessageConverter(GenericJsonConverter.reading(type, converter)));
        }
        return adapter;
    }

    /** Keeps what the listener receives through its container's session from acknowledging the listener's own message. */
    @Override
    protected MessagingMessageListenerAdapter createMessageListenerInstance() {
        return new MessagingMessageListenerAdapter() {
            @Override
            public void onMessage(jakarta.jms.Message message, @Nullable Session session) throws JMSException {
                Optional<ChunkingSession> wrapped = Optional.ofNullable(ChunkingSession.within(session));
                wrapped.ifPresent(each -> each.protectCall(true));
                try {
                    super.onMessage(message, session);
                } finally {
                    wrapped.ifPresent(each -> each.protectCall(false));
                    StitchedMessage.closeBody(message);
                }
            }
        };
    }

    /** Goes by the destination that the name is resolved to, which is what the consumer sees. */
    private void receiveStreams(AbstractMessageListenerContainer container) {
        DestinationResolver resolver = container.getDestinationResolver();
        container.setDestinationResolver((session, name, topic) -> {
            Destination resolved = resolver.resolveDestinationName(session, name, topic);
            services.runtime()
                    .unpacker()
                    .streamFrom(JmsDestination.of(resolved, services.runtime()).id());
            return resolved;
        });
    }

    private boolean takesStream() {
        return List.of(listener.method().getParameterTypes()).contains(InputStream.class)
                || payloadType()
                        .filter(type -> type.toClass() == InputStream.class)
                        .isPresent();
    }

    /** Spring passes the message to any parameter that it fits, one of type {@code Object} too. */
    private boolean takesJmsMessage() {
        return Arrays.stream(listener.method().getParameterTypes())
                .anyMatch(type -> type.isAssignableFrom(BytesMessage.class));
    }

    /** Returns the type of the first generic parameter that is not a header, or of the payload within it. */
    private Optional<ResolvableType> payloadType() {
        Method method = listener.declared();
        Class<?> beanClass = AopProxyUtils.ultimateTargetClass(listener.bean());
        return IntStream.range(0, method.getParameterCount())
                .mapToObj(index -> new MethodParameter(method, index).withContainingClass(beanClass))
                .filter(parameter -> !parameter.hasParameterAnnotation(Header.class)
                        && !parameter.hasParameterAnnotation(Headers.class))
                .map(ResolvableType::forMethodParameter)
                .filter(ResolvableType::hasGenerics)
                .map(type -> type.toClass() == Message.class ? type.getGeneric(0) : type)
                .findFirst();
    }
}
