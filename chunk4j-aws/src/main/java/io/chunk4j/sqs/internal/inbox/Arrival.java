package io.chunk4j.sqs.internal.inbox;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.pipeline.Unpacker;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.format.ChunkBody;
import io.chunk4j.sqs.internal.format.HeadHandle;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.PayloadInfo;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;

/**
 * A received message, read and ready for the decisions about it.
 *
 * @param message without its body if it is a chunk
 * @param lane messages of one lane are delivered in order: a FIFO group, or on a standard queue the message alone
 * @param chunk null for an ordinary message, and for a refused one
 * @param refused whether it is a chunk that can never be delivered
 */
public record Arrival(
        Message message, Lease lease, String lane, @Nullable Chopped chunk, boolean refused) {

    /** Covers the ids, the receipt handle and the system attributes. */
    private static final int OVERHEAD = 2048;

    public record Chopped(ChunkBody body, PayloadKey key) {

        public Envelope envelope() {
            return body.envelope();
        }
    }

    public static Arrival read(
            Message message,
            Lease lease,
            QueueAddress queue,
            Policy policy,
            Unpacker unpacker,
            Consumer<TransportEvent> reports) {
        String lane =
                queue.isFifo() ? message.attributesAsStrings().getOrDefault("MessageGroupId", "") : message.messageId();
        if (!isChunk(message)) {
            return new Arrival(message, lease, lane, null, false);
        }
        Message bodiless = message.toBuilder().body(null).md5OfBody(null).build();
        UUID payloadId = null;
        try {
            ChunkBody body = ChunkBody.read(message.body());
            PayloadInfo payload = body.envelope().payload();
            payloadId = payload.id();
            if (!body.envelope().isCancellation()) {
                unpacker.accept(queue.destinationId(), policy, body.envelope(), Texts.utf8Length(message.body()));
            }
            return new Arrival(bodiless, lease, lane, new Chopped(body, queue.key(message, payloadId)), false);
        } catch (ChunkException e) {
            reports.accept(new TransportEvent.Corrupt(
                    queue.destinationId(), payloadId, e.getMessage() + " (message " + message.messageId() + ")"));
            return new Arrival(bodiless, lease, lane, null, true);
        }
    }

    /** A message that another decorated client has stitched is whole, whatever its body looks like. */
    public static boolean isChunk(Message message) {
        return message.body() != null
                && ChunkBody.isChunk(message.body())
                && HeadHandle.parse(message.receiptHandle()) == null;
    }

    /** Returns when SQS accepted the message, in its own clock's milliseconds. */
    long sentAt() {
        return sentAt(message);
    }

    static long sentAt(Message message) {
        return Long.parseLong(message.attributesAsStrings().getOrDefault("SentTimestamp", "0"));
    }

    long heapSize() {
        long body = chunk != null
                ? chunk.body().heapSize()
                : message.body() == null ? 0 : message.body().length();
        return OVERHEAD + body + MessageSize.of(message.messageAttributes());
    }

    /** Returns the value of the header that names the client; all messages without it are one client. */
    public String client(String header) {
        MessageAttributeValue value = message.messageAttributes().get(header);
        if (value != null) {
            return value.binaryValue() != null
                    ? value.binaryValue().asString(ISO_8859_1)
                    : String.valueOf(value.stringValue());
        }
        return message.attributesAsStrings().getOrDefault(header, "");
    }
}
