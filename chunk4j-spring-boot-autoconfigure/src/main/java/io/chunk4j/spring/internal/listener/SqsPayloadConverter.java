package io.chunk4j.spring.internal.listener;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.awspring.cloud.sqs.listener.SqsHeaders;
import io.awspring.cloud.sqs.support.converter.AbstractMessagingMessageConverter;
import io.awspring.cloud.sqs.support.converter.ContextAwareMessagingMessageConverter;
import io.awspring.cloud.sqs.support.converter.MessageConversionContext;
import io.awspring.cloud.sqs.support.converter.MessagingMessageConverter;
import io.awspring.cloud.sqs.support.converter.MessagingMessageHeaders;
import io.chunk4j.ChunkException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.pipeline.SpooledPayload;
import io.chunk4j.spring.internal.stream.ListenerStream;
import io.chunk4j.sqs.internal.SqsTransport;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.messaging.Message;
import org.springframework.messaging.MessageHeaders;
import org.springframework.messaging.converter.MessageConverter;
import org.springframework.messaging.converter.SmartMessageConverter;
import org.springframework.messaging.support.MessageBuilder;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;

/**
 * Converts a body to the type that the listener declares, with the container's own converter. Spring Cloud AWS alone
 * would lose the type's generics or trust the sender's class name, and would log the whole body if it failed.
 */
final class SqsPayloadConverter
        implements ContextAwareMessagingMessageConverter<software.amazon.awssdk.services.sqs.model.Message> {

    /** Holds the exception for a body that could not be converted, for the listener to fail with. */
    static final String FAILURE_HEADER = "chunk4j_conversionFailure";

    private static final Logger LOG = System.getLogger(SqsPayloadConverter.class.getName());

    private final AbstractMessagingMessageConverter<software.amazon.awssdk.services.sqs.model.Message> delegate;
    private final SqsPayloadType target;
    private final SqsTransport transport;

    private SqsPayloadConverter(
            AbstractMessagingMessageConverter<software.amazon.awssdk.services.sqs.model.Message> delegate,
            SqsPayloadType target,
            SqsTransport transport) {
        this.delegate = delegate;
        this.target = target;
        this.transport = transport;
    }

    /** A converter that the application wrote from scratch is left in charge. */
    @SuppressWarnings("unchecked")
    static MessagingMessageConverter<?> around(
            MessagingMessageConverter<?> converter, SqsPayloadType target, SqsTransport transport) {
        return converter instanceof AbstractMessagingMessageConverter<?> standard
                ? new SqsPayloadConverter(
                        (AbstractMessagingMessageConverter<software.amazon.awssdk.services.sqs.model.Message>) standard,
                        target,
                        transport)
                : converter;
    }

    @Override
    @SuppressWarnings("NullAway") // The container skips a message for which it gets null.
    public Message<?> toMessagingMessage(
            software.amazon.awssdk.services.sqs.model.Message source, @Nullable MessageConversionContext context) {
        Map<String, MessageAttributeValue> attributes = new HashMap<>(source.messageAttributes());
        MessageAttributeValue sentType = attributes.remove(SqsHeaders.SQS_DEFAULT_TYPE_HEADER);
        Message<?> message = delegate.toMessagingMessage(
                sentType == null
                        ? source
                        : source.toBuilder().messageAttributes(attributes).build(),
                context);
        MessageHeaders headers = sentType == null
                ? message.getHeaders()
                : with(
                        message.getHeaders(),
                        Map.of(
                                SqsHeaders.SQS_DEFAULT_TYPE_HEADER,
                                String.valueOf(sentType.stringValue()),
                                SqsHeaders.SQS_SOURCE_DATA_HEADER,
                                source));
        // Anything but text was converted by the application's own type mapper.
        if (target.hint() == null || !(message.getPayload() instanceof String body)) {
            return MessageBuilder.createMessage(message.getPayload(), headers);
        }
        try {
            return MessageBuilder.createMessage(
                    target.isStream()
                            ? new ListenerStream(open(body, headers))
                            : convert(body, headers, target.type(), target.hint()),
                    headers);
        } catch (IOException | RuntimeException e) {
            // Spring's own exception prints the whole message.
            ChunkException failure = new ChunkException("Message " + source.messageId() + ", of " + body.length()
                    + " characters, cannot be read as " + target.type().getTypeName() + " and stays on the queue: "
                    + Texts.quote(NestedExceptionUtils.getMostSpecificCause(e).getMessage()));
            if (!target.batch()) {
                return MessageBuilder.createMessage(body, with(headers, Map.of(FAILURE_HEADER, failure)));
            }
            LOG.log(Level.ERROR, failure.getMessage());
            SqsListenerMethod.ended(transport, headers, false);
            return null;
        }
    }

    /** Returns the bytes that a {@code byte[]} parameter would get. */
    private InputStream open(String body, MessageHeaders headers) throws IOException {
        SpooledPayload spooled = SqsListenerMethod.spooled(transport, headers).orElse(null);
        if (spooled == null && body.isEmpty()) {
            // No message has an empty body, but for one whose payload was on disk.
            throw new IOException("its visibility timeout ended before its listener could start");
        }
        if (spooled == null) {
            return new ByteArrayInputStream((byte[]) convert(body, headers, byte[].class, null));
        }
        InputStream stream = spooled.open();
        return !spooled.manifest().bytes() && stream.read() == '"' && isSentAsBytes("\"", headers)
                ? new JsonStringBytes(stream, spooled.manifest().size())
                : spooled.open();
    }

    /** SqsTemplate sends bytes as a JSON string of base64. Any other body is wanted as its own bytes. */
    private static boolean isSentAsBytes(String body, MessageHeaders headers) {
        Object sentType = headers.get(SqsHeaders.SQS_DEFAULT_TYPE_HEADER);
        return sentType == null ? isJsonString(body, headers) : sentType.equals(byte[].class.getName());
    }

    private Object convert(String body, MessageHeaders headers, Class<?> type, @Nullable Object hint) {
        if (type == byte[].class && !isSentAsBytes(body, headers)) {
            return body.getBytes(UTF_8);
        }
        // JSON that was sent as a String is labelled as plain text, which the JSON converter would pass over.
        Map<String, Object> unlabelled = new HashMap<>(headers);
        unlabelled.remove(MessageHeaders.CONTENT_TYPE);
        Object payload = convert(MessageBuilder.createMessage(body, headers), type, hint);
        payload = payload != null
                ? payload
                : convert(MessageBuilder.createMessage(body, new MessageHeaders(unlabelled)), type, hint);
        if (payload == null) {
            throw new ChunkException("no converter reads it");
        }
        return payload;
    }

    private @Nullable Object convert(Message<String> message, Class<?> type, @Nullable Object hint) {
        MessageConverter converter = delegate.getPayloadMessageConverter();
        return converter instanceof SmartMessageConverter smart
                ? smart.fromMessage(message, type, hint)
                : converter.fromMessage(message, type);
    }

    private static boolean isJsonString(String body, MessageHeaders headers) {
        return body.startsWith("\"")
                && String.valueOf(headers.get(MessageHeaders.CONTENT_TYPE)).contains("json");
    }

    private static MessageHeaders with(MessageHeaders headers, Map<String, Object> changes) {
        Map<String, Object> changed = new HashMap<>(headers);
        changed.putAll(changes);
        return new MessagingMessageHeaders(changed, requireNonNull(headers.getId()), headers.getTimestamp());
    }

    @Override
    public software.amazon.awssdk.services.sqs.model.Message fromMessagingMessage(
            Message<?> message, @Nullable MessageConversionContext context) {
        return delegate.fromMessagingMessage(message, context);
    }

    @Override
    public MessageConversionContext createMessageConversionContext() {
        return delegate.createMessageConversionContext();
    }
}
