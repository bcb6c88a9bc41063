package io.chunk4j.sqs.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.wire.Envelope;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A message body that holds a chunk, either bare or as the {@code Message} of an SNS notification. Immutable. */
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
        return new ChunkBody(Envelope.fromText(opened.message()), opened.notification());
    }

    public Envelope envelope() {
        return envelope;
    }

    /** Returns the body that the receiver would have got had the payload fitted in one message. */
    public String wholeBody(byte[] payload) {
        String text = new String(payload, UTF_8);
        // The JDK replaces malformed bytes silently. The character is legal too, so its presence alone proves nothing.
        if (text.indexOf(0xFFFD) >= 0 && !Arrays.equals(text.getBytes(UTF_8), payload)) {
            throw new CorruptChunkException(
                    "Payload " + envelope.payload().id() + " is not UTF-8, which an SQS body must be");
        }
        return notification == null ? text : notification.around(text);
    }

    public long heapSize() {
        return (long) envelope.dataSize() + (notification == null ? 0 : notification.length());
    }
}
