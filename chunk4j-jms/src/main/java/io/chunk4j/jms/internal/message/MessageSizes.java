package io.chunk4j.jms.internal.message;

import io.chunk4j.jms.internal.provider.ProxyHandler;
import jakarta.jms.BytesMessage;
import jakarta.jms.Destination;
import jakarta.jms.JMSException;
import jakarta.jms.MapMessage;
import jakarta.jms.Message;
import jakarta.jms.MessageNotReadableException;
import jakarta.jms.ObjectMessage;
import jakarta.jms.StreamMessage;
import jakarta.jms.TextMessage;
import java.util.Enumeration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tells how large a message is on the wire, erring on the large side, since JMS has no way to ask. */
public final class MessageSizes {

    /** The fixed headers, and the ids that a provider adds as it sends. */
    private static final int PROVIDER_ALLOWANCE = 448;

    /** The type and the length of a value. It is also the most that a number takes beyond them. */
    private static final int VALUE_OVERHEAD = 8;

    /** A message that has counted what was written to it. */
    interface Written {
        /** Returns a size that a bytes or stream body does not exceed. */
        long mostBytes();
    }

    private MessageSizes() {}

    public static long ofHeaders(Message message, String destination) throws JMSException {
        long size = PROVIDER_ALLOWANCE + ofText(destination);
        size += ofValue(message.getJMSCorrelationID()) + ofValue(message.getJMSType());
        Destination replyTo = message.getJMSReplyTo();
        if (replyTo != null) {
            size += ofValue(replyTo.toString());
        }
        for (Enumeration<?> names = message.getPropertyNames(); names.hasMoreElements(); ) {
            String name = (String) names.nextElement();
            size += ofText(name) + ofValue(message.getObjectProperty(name));
        }
        return size;
    }

    /** Tells whether the body takes at most {@code room} bytes. It leaves a foreign bytes or stream message read-only. */
    public static boolean bodyFits(Message message, BodyKind kind, long room) throws JMSException {
        Written written = ProxyHandler.behind(message, Written.class);
        if (written != null && kind != BodyKind.OBJECT && written.mostBytes() <= room) {
            return true;
        }
        return switch (kind) {
            case TEXT -> {
                String text = Objects.requireNonNullElse(((TextMessage) message).getText(), "");
                yield text.length() * 3L <= room || (text.length() <= room && ofText(text) <= room);
            }
            case NONE, NO_TEXT -> true;
            case BYTES -> lengthOf((BytesMessage) message) <= room;
            case MAP -> ofValues(TypedValues.of((MapMessage) message)) <= room;
            case STREAM -> ofValues(TypedValues.of((StreamMessage) message)) <= room;
            case OBJECT -> JavaObjects.sizeOf((ObjectMessage) message) <= room;
        };
    }

    private static long lengthOf(BytesMessage message) throws JMSException {
        try {
            return message.getBodyLength();
        } catch (MessageNotReadableException e) {
            message.reset();
            return message.getBodyLength();
        }
    }

    private static long ofValues(List<@Nullable Object> values) {
        long size = 0;
        for (Object value : values) {
            size += ofValue(value);
        }
        return size;
    }

    static long ofValue(@Nullable Object value) {
        if (value instanceof byte[] bytes) {
            return VALUE_OVERHEAD + (long) bytes.length;
        }
        if (value == null || value instanceof Number || value instanceof Boolean) {
            return value == null ? 1 : VALUE_OVERHEAD + Integer.BYTES;
        }
        return VALUE_OVERHEAD + ofText(value.toString());
    }

    /** Counts Java's modified UTF-8, which some providers use, and which is never shorter than UTF-8. */
    private static long ofText(String text) {
        long size = text.length();
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == 0 || c >= 0x80) {
                size += c < 0x800 ? 1 : 2;
            }
        }
        return size;
    }
}
