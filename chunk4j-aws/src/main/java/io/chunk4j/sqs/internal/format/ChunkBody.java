package io.chunk4j.sqs.internal.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.aws.internal.AmazonPointer;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.wire.Envelope;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;

/** A message body that holds a chunk or one of Amazon's pointers, bare or as the {@code Message} of an SNS notification. Immutable. */
public final class ChunkBody {
    private final Envelope envelope;
    private final @Nullable SnsNotification notification;

    private ChunkBody(Envelope envelope, @Nullable SnsNotification notification) {
        this.envelope = envelope;
        this.notification = notification;
    }

    public static boolean isChunk(String body) {
        if (Envelope.isEnvelope(body)) {
            return true;
        }
        int start = SnsNotification.messageStart(body) + 1;
        return start > 0 && Envelope.isEnvelope(body.substring(start, Math.min(body.length(), start + 64)));
    }

    /**
     * Reads a body for which {@link #isChunk} holds.
     *
     * @throws CorruptChunkException if it is damaged
     */
    public static ChunkBody read(String body) {
        int start = SnsNotification.messageStart(body);
        if (start < 0) {
            return new ChunkBody(Envelope.fromText(body), null);
        }
        SnsNotification.Opened opened = SnsNotification.open(body, start);
        Envelope chunk = Envelope.fromText(opened.message());
        SnsNotification around = opened.notification();
        return new ChunkBody(chunk, chunk.manifest().keyId() == null ? around : around.withoutForeignFields());
    }

    /** Tells whether one of Amazon's extended clients has sent the message in place of a payload. */
    public static boolean isPointer(Message message) {
        int start = SnsNotification.messageStart(message.body());
        return start < 0
                ? AmazonPointer.looksLikeOne(message.body())
                        && sizeAttribute(message).isPresent()
                : message.body().startsWith("[", start + 1)
                        && SnsNotification.offloadedSize(message.body()).isPresent();
    }

    /**
     * Reads a message for which {@link #isPointer} holds.
     *
     * @param sentDirectly whether SNS cannot have copied it to its queue, which the message itself does not show
     */
    public static ChunkBody readPointer(Message message, boolean sentDirectly) {
        // A sender may use one key again and again, so the key cannot tell a duplicate.
        UUID id = UUID.nameUUIDFromBytes(message.messageId().getBytes(UTF_8));
        int start = SnsNotification.messageStart(message.body());
        SnsNotification.Opened opened = start < 0 ? null : SnsNotification.open(message.body(), start);
        Manifest payload = opened == null
                ? AmazonPointer.read(id, message.body(), sizeAttribute(message).orElseThrow(), sentDirectly)
                : AmazonPointer.read(
                        id,
                        opened.message(),
                        SnsNotification.offloadedSize(message.body()).orElseThrow(),
                        false);
        return new ChunkBody(
                Envelope.of(payload, 0, Slice.of(new byte[0])), opened == null ? null : opened.notification());
    }

    private static Optional<String> sizeAttribute(Message message) {
        return AmazonPointer.SIZE_ATTRIBUTES.stream()
                .map(message.messageAttributes()::get)
                .filter(Objects::nonNull)
                .map(value -> String.valueOf(value.stringValue()))
                .findFirst();
    }

    /** Returns a message as its sender had it, without the attribute that came with a pointer. */
    public static Message withoutPointerSize(Message message) {
        Map<String, MessageAttributeValue> kept = new HashMap<>(message.messageAttributes());
        AmazonPointer.SIZE_ATTRIBUTES.forEach(kept::remove);
        Map<String, MessageAttributeValue> attributes = kept.isEmpty() ? null : kept;
        return message.toBuilder()
                .messageAttributes(attributes)
                .md5OfMessageAttributes(AttributeDigest.of(attributes))
                .build();
    }

    public Envelope envelope() {
        return envelope;
    }

    /** Tells whether the whole body is the payload and nothing else. */
    public boolean isBare() {
        return notification == null;
    }

    /** Returns the body that the receiver would have got had the payload fitted in one message. */
    public String wholeBody(byte[] payload) {
        String text = envelope.manifest().bytes() ? asJsonString(payload) : asText(payload);
        return notification == null ? text : notification.around(text);
    }

    /** This is how Spring Cloud AWS sends an array. */
    private static String asJsonString(byte[] payload) {
        byte[] json = new byte[(payload.length + 2) / 3 * 4 + 2];
        int length = Base64.getEncoder().encode(payload, json);
        System.arraycopy(json, 0, json, 1, length);
        json[0] = '"';
        json[length + 1] = '"';
        return new String(json, ISO_8859_1);
    }

    private String asText(byte[] payload) {
        String text = new String(payload, UTF_8);
        // The JDK replaces malformed bytes silently. The character is legal too, so its presence alone proves nothing.
        if (text.indexOf(0xFFFD) >= 0 && !Arrays.equals(text.getBytes(UTF_8), payload)) {
            throw new CorruptChunkException(
                    "Payload " + envelope.payload().id() + " is not UTF-8, which an SQS body must be");
        }
        return text;
    }

    public long heapSize() {
        return (long) envelope.dataSize() + (notification == null ? 0 : notification.length());
    }
}
