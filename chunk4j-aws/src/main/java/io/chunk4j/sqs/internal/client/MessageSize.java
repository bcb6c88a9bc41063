package io.chunk4j.sqs.internal.client;

import io.chunk4j.aws.internal.Futures;
import io.chunk4j.internal.Texts;
import java.util.Map;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;
import software.amazon.awssdk.services.sqs.model.SqsException;

/** SQS's rules on size, and its way of saying that they were broken. */
public final class MessageSize {

    /** The most bytes in a message, and in a batch. */
    public static final int MAX = 1 << 20;

    /** The lowest limit that a queue can have. */
    public static final int MIN = 1 << 10;

    /** The only cap on the length of an HTTP request that SQS is known to have had. AWS documents none. */
    public static final int KNOWN_REQUEST_CAP = 1_662_976;

    public static final int MAX_ATTRIBUTES = 10;
    public static final int MAX_BATCH_ENTRIES = 10;

    private static final Pattern TOO_LONG = Pattern.compile("must be shorter than (\\d{1,9}) bytes");

    private MessageSize() {}

    /** Returns a message's size, or just a lower bound if that is over {@link #MAX} already. */
    public static long of(String body, Map<String, MessageAttributeValue> attributes) {
        return (body.length() > MAX ? body.length() : Texts.utf8Length(body)) + of(attributes);
    }

    public static long of(Map<String, MessageAttributeValue> attributes) {
        long size = 0;
        for (Map.Entry<String, MessageAttributeValue> attribute : attributes.entrySet()) {
            MessageAttributeValue value = attribute.getValue();
            size += length(attribute.getKey());
            if (value != null) {
                size += length(value.dataType()) + length(value.stringValue());
                size += value.binaryValue() == null
                        ? 0
                        : value.binaryValue().asByteBuffer().remaining();
            }
        }
        return size;
    }

    /** Returns the queue's limit if this error says that a message was too long for it. */
    public static OptionalInt limitIn(@Nullable String error) {
        Matcher matcher = TOO_LONG.matcher(error == null ? "" : error);
        return matcher.find() ? OptionalInt.of(Integer.parseInt(matcher.group(1))) : OptionalInt.empty();
    }

    public static OptionalInt limitIn(Throwable failure) {
        return Futures.cause(failure) instanceof SqsException refusal
                ? limitIn(refusal.getMessage())
                : OptionalInt.empty();
    }

    private static long length(@Nullable String text) {
        return text == null ? 0 : Texts.utf8Length(text);
    }
}
