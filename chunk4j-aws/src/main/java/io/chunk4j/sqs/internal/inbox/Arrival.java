package io.chunk4j.sqs.internal.inbox;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.pipeline.Unpacker;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.format.ChunkBody;
import io.chunk4j.sqs.internal.format.HeadHandle;
import io.chunk4j.sqs.internal.format.Note;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.UUID;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;

/**
 * A received message, read and ready for the decisions about it. Reading takes time and reports, so it is done before
 * the queue's lock is taken.
 *
 * @param message without its body if it is a chunk
 * @param lane messages of one lane are delivered in order: a FIFO group, or on a standard queue the message alone
 * @param chunk null for an ordinary message, and for a refused one
 */
public record Arrival(
        Kind kind,
        Message message,
        Lease lease,
        String lane,
        @Nullable Chopped chunk) {

    /** Covers the ids, the receipt handle and the system attributes. */
    private static final int OVERHEAD = 2048;

    /** What a message is. */
    public enum Kind {
        ORDINARY,
        HEAD,
        PART,
        CANCELLATION,
        NOTE,
        /** A chunk of a payload that is finished. */
        LATE,
        /** A chunk that can never be delivered. */
        REFUSED
    }

    /**
     * A sound chunk.
     *
     * @param fingerprint tells a part's duplicate from a chunk that contradicts it, without reading the first one back
     */
    public record Chopped(ChunkBody body, PayloadKey key, long fingerprint) {
        public Envelope envelope() {
            return body.envelope();
        }
    }

    /** Reads a message. {@code fedBySns} says whether other queues may have got a copy of it. */
    public static Arrival read(
            Message message, Lease lease, QueueAddress queue, boolean fedBySns, ChunkRuntime runtime) {
        String lane = queue.isFifo() ? group(message) : message.messageId();
        if (isOrdinary(message, queue, runtime)) {
            return new Arrival(Kind.ORDINARY, message, lease, lane, null);
        }
        Message bodiless = message.toBuilder().body(null).md5OfBody(null).build();
        UUID payloadId = null;
        try {
            boolean pointer = isPointer(message, runtime);
            if (!pointer && !ChunkBody.isChunk(message.body())) {
                Unpacker.acceptPlain(queue.destinationId(), runtime.policy(queue.name()));
            }
            // A dead-letter queue does not say how its messages reached their first queue.
            ChunkBody body = pointer
                    ? ChunkBody.readPointer(
                            message,
                            !fedBySns && !message.attributesAsStrings().containsKey("DeadLetterQueueSourceArn"))
                    : ChunkBody.read(message.body());
            Envelope chunk = body.envelope();
            payloadId = chunk.payload().id();
            PayloadKey key = queue.key(message, payloadId);
            Kind kind;
            if (chunk.isCancellation()) {
                kind = Note.of(message) == null ? Kind.CANCELLATION : Kind.NOTE;
            } else {
                long wireBytes = Texts.utf8Length(message.body());
                runtime.receiveRate().charge(wireBytes + chunk.manifest().objectBytes());
                runtime.unpacker().accept(queue.destinationId(), runtime.policy(queue.name()), chunk, wireBytes);
                kind = PartData.holder(runtime).isFinished(key) ? Kind.LATE : chunk.isHead() ? Kind.HEAD : Kind.PART;
            }
            return new Arrival(
                    kind,
                    pointer ? ChunkBody.withoutPointerSize(bodiless) : bodiless,
                    lease,
                    lane,
                    new Chopped(body, key, kind == Kind.PART ? fingerprint(chunk) : 0));
        } catch (ChunkException e) {
            runtime.reporter()
                    .report(new TransportEvent.Corrupt(
                            queue.destinationId(),
                            payloadId,
                            e.getMessage() + " (message " + message.messageId() + ")"));
            return new Arrival(Kind.REFUSED, bodiless, lease, lane, null);
        }
    }

    /** Tells whether a message goes to a caller as it is. One that another decorated client has stitched does, whatever its body. */
    public static boolean isOrdinary(Message message, QueueAddress queue, ChunkRuntime runtime) {
        return message.body() == null
                || !(ChunkBody.isChunk(message.body())
                        || isPointer(message, runtime)
                        || runtime.policy(queue.name()).encryption().required())
                || HeadHandle.parse(message.receiptHandle()) != null;
    }

    /** An application without a bucket gets Amazon's pointers as it did without chunk4j, for a client above to resolve. */
    public static boolean isPointer(Message message, ChunkRuntime runtime) {
        return runtime.buckets().exist() && message.body() != null && ChunkBody.isPointer(message);
    }

    static String group(Message message) {
        return message.attributesAsStrings().getOrDefault("MessageGroupId", "");
    }

    static long number(Message message, String systemAttribute, long absent) {
        String value = message.attributesAsStrings().get(systemAttribute);
        return value == null ? absent : Long.parseLong(value);
    }

    /** Returns a time that SQS has noted on a message, by its own clock. */
    static Instant time(Message message, String systemAttribute, Instant absent) {
        return Instant.ofEpochMilli(number(message, systemAttribute, absent.toEpochMilli()));
    }

    private static long fingerprint(Envelope chunk) {
        CRC32C crc = new CRC32C();
        try {
            chunk.writeTo(new CheckedOutputStream(OutputStream.nullOutputStream(), crc));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return crc.getValue();
    }

    Chopped chopped() {
        return requireNonNull(chunk);
    }

    long heapSize() {
        long body = chunk != null
                ? chunk.body().heapSize()
                : message.body() == null ? 0 : message.body().length();
        return OVERHEAD + body + MessageSize.of(message.messageAttributes());
    }

    /** Returns the value of the header that names the client; all messages without it are one client. */
    String client(String header) {
        MessageAttributeValue value = message.messageAttributes().get(header);
        if (value != null) {
            return value.binaryValue() != null
                    ? value.binaryValue().asString(ISO_8859_1)
                    : String.valueOf(value.stringValue());
        }
        return message.attributesAsStrings().getOrDefault(header, "");
    }
}
