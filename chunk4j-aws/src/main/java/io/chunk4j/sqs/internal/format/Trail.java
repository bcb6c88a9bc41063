package io.chunk4j.sqs.internal.format;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;

/**
 * What a part that was sent again carries in a message attribute. Consumers that do not know the attribute ignore it.
 *
 * @param hops how often it has been passed on in search of its head
 * @param waited how long its earlier copies waited for that head
 * @param sender the instance that sent this copy; empty if none did
 * @param deadSince when its head went to the dead-letter queue, where it is to follow; null if the head lives
 */
public record Trail(
        int hops, Duration waited, String sender, @Nullable Instant deadSince) {

    public static final String ATTRIBUTE = "chunk4j.trail";

    /** A part rests once it has made so many hops. */
    public static final int MAX_HOPS = 32;

    /** The trail of a part that is as its producer sent it. */
    public static final Trail NONE = new Trail(0, Duration.ZERO, "", null);

    /** A part whose trail cannot be believed rests until it is asked for. */
    private static final Trail DAMAGED = new Trail(MAX_HOPS, Duration.ZERO, "", null);

    private static final Pattern FORM = Pattern.compile("(\\d{1,2}):(\\d{1,8}):([0-9a-f]{8}):(\\d{1,11})");

    public static Trail of(Message message) {
        MessageAttributeValue value = message.messageAttributes().get(ATTRIBUTE);
        if (value == null) {
            return NONE;
        }
        Matcher form = FORM.matcher(String.valueOf(value.stringValue()));
        if (!form.matches() || Integer.parseInt(form.group(1)) > MAX_HOPS) {
            return DAMAGED;
        }
        long dead = Long.parseLong(form.group(4));
        return new Trail(
                Integer.parseInt(form.group(1)),
                Duration.ofSeconds(Long.parseLong(form.group(2))),
                form.group(3),
                dead == 0 ? null : Instant.ofEpochSecond(dead));
    }

    /** Returns the attribute. It takes under 64 bytes, which senders leave free even on a queue with the lowest limit. */
    public Map<String, MessageAttributeValue> toAttributes() {
        String value = Math.min(hops, MAX_HOPS) + ":" + Math.min(waited.toSeconds(), 99_999_999) + ":" + sender + ":"
                + (deadSince == null ? 0 : deadSince.getEpochSecond());
        return Map.of(
                ATTRIBUTE,
                MessageAttributeValue.builder()
                        .dataType("String")
                        .stringValue(value)
                        .build());
    }
}
