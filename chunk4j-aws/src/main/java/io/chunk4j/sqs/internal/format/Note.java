package io.chunk4j.sqs.internal.format;

import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.PayloadInfo;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;

/**
 * A tiny message with which the holder of some heads asks the other instances for their parts. Its body is the
 * cancellation of a payload that never existed, so a consumer that knows no notes just deletes it.
 *
 * @param sender the instance that asks; empty if the note is damaged
 * @param wanted the payloads' ids; none if the note is damaged
 */
public record Note(String sender, List<UUID> wanted) {

    public static final String ATTRIBUTE = "chunk4j.wanted";

    /** So many fit on a queue with the lowest size limit. */
    public static final int MAX_WANTED = 20;

    private static final Pattern FORM =
            Pattern.compile("[0-9a-f]{8}(?:,[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}){1," + MAX_WANTED + "}");

    /** Reads a cancellation's attribute, and returns null if it has none and so is no note. */
    public static @Nullable Note of(Message cancellation) {
        MessageAttributeValue value = cancellation.messageAttributes().get(ATTRIBUTE);
        if (value == null) {
            return null;
        }
        String text = String.valueOf(value.stringValue());
        if (!FORM.matcher(text).matches()) {
            return new Note("", List.of());
        }
        List<String> fields = List.of(text.split(",", 0));
        return new Note(
                fields.get(0), fields.stream().skip(1).map(UUID::fromString).toList());
    }

    public static String newBody() {
        return cancellation(UUID.randomUUID());
    }

    /** Returns the body that has any consumer delete what it holds of a payload. Only the id in it is read. */
    public static String cancellation(UUID payloadId) {
        return Envelope.cancellationOf(new PayloadInfo(payloadId, 1, Compression.NONE, 0, 0, 0))
                .toText();
    }

    public Map<String, MessageAttributeValue> toAttributes() {
        String value = wanted.stream().map(UUID::toString).collect(Collectors.joining(",", sender + ",", ""));
        return Map.of(
                ATTRIBUTE,
                MessageAttributeValue.builder()
                        .dataType("String")
                        .stringValue(value)
                        .build());
    }
}
