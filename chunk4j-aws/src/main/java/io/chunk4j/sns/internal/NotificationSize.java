package io.chunk4j.sns.internal;

import io.chunk4j.internal.Texts;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sns.model.MessageAttributeValue;
import software.amazon.awssdk.services.sns.model.PublishRequest;

/**
 * Measures a message as SNS counts it, and as the notification that a queue gets unless delivery is raw. SNS accepts a message
 * whose notification is too large for a queue, and then drops it, so the notification decides what fits.
 */
final class NotificationSize {
    /** The ids, the signature and the two URLs. */
    private static final int FIELDS = 2048;

    private static final int ATTRIBUTE_FIELDS = 64;

    /** Below this, a chunk would be mostly header. */
    private static final int LEAST_ROOM = 512;

    private NotificationSize() {}

    /** Returns the most that a notification has beside its message. */
    static long overhead(PublishRequest request) {
        long size = FIELDS + escaped(request.subject());
        for (Map.Entry<String, MessageAttributeValue> attribute :
                request.messageAttributes().entrySet()) {
            MessageAttributeValue value = attribute.getValue();
            size += ATTRIBUTE_FIELDS + escaped(attribute.getKey());
            if (value != null) {
                size += escaped(value.dataType())
                        + escaped(value.stringValue())
                        + (value.binaryValue() == null
                                ? 0
                                : value.binaryValue().asByteBuffer().remaining() * 4L / 3 + 4);
            }
        }
        return size;
    }

    /** Tells whether a message is best left as it is: its notification fits, or SNS takes it and no chunk's would fit either. */
    static boolean fits(PublishRequest request, int limit) {
        long room = limit - overhead(request);
        int length = request.message().length();
        return 6L * length <= room
                || (length <= room && escaped(request.message()) <= room)
                || (room < LEAST_ROOM && asPublished(request) <= limit);
    }

    private static long asPublished(PublishRequest request) {
        long size = Texts.utf8Length(request.message());
        for (Map.Entry<String, MessageAttributeValue> attribute :
                request.messageAttributes().entrySet()) {
            MessageAttributeValue value = attribute.getValue();
            size += attribute.getKey().length();
            if (value != null) {
                size += Texts.utf8Length(
                                Objects.toString(value.dataType(), "") + Objects.toString(value.stringValue(), ""))
                        + (value.binaryValue() == null
                                ? 0
                                : value.binaryValue().asByteBuffer().remaining());
            }
        }
        return size;
    }

    /** Returns a size that is no less than what a message counts toward a batch's total. */
    static long inBatch(PublishRequest request) {
        return Texts.utf8Length(request.message()) + overhead(request) - FIELDS;
    }

    private static long escaped(@Nullable String text) {
        long size = 0;
        for (int i = 0; text != null && i < text.length(); i++) {
            char c = text.charAt(i);
            size += c == '"' || c == '\\' || c == '\n' || c == '\r' || c == '\t' ? 2 : c < ' ' || c > '~' ? 6 : 1;
        }
        return size;
    }
}
