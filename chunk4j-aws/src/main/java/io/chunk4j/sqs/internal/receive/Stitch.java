package io.chunk4j.sqs.internal.receive;

import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.bucket.BucketDownException;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.pipeline.SpooledPayload;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.format.HeadHandle;
import io.chunk4j.sqs.internal.inbox.Arrival;
import io.chunk4j.sqs.internal.inbox.Delivery;
import io.chunk4j.sqs.internal.inbox.PartData;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;

/**
 * What came of making one message whole.
 *
 * @param message null unless the outcome is {@link Outcome#WHOLE}
 * @param spooled its payload, if that is on disk and not in the body
 */
record Stitch(
        Outcome outcome,
        @Nullable Message message,
        @Nullable SpooledPayload spooled) {
    private static final Logger LOG = System.getLogger(Stitch.class.getName());

    enum Outcome {
        WHOLE,
        BUCKET_DOWN,
        /** Its object is gone because another copy of the message has been delivered. */
        DUPLICATE,
        FAILED
    }

    /** Stitches a message, which may download it, and reports a failure. It holds no lock. */
    static Stitch of(Delivery delivery, DestinationId from, ChunkRuntime runtime) {
        Arrival.Chopped head = delivery.arrival.chunk();
        if (head == null) {
            return new Stitch(Outcome.WHOLE, delivery.arrival.message(), null);
        }
        Manifest payload = head.envelope().manifest();
        IntFunction<Envelope> chunks =
                index -> index == 0 ? head.envelope() : part(delivery, head.key(), index, runtime);
        try {
            SpooledPayload spooled =
                    delivery.isOnDisk() ? runtime.unpacker().spool(from, payload, chunks, delivery.since()) : null;
            String body = spooled != null
                    ? ""
                    : runtime.unpacker().unpack(from, payload, chunks, delivery.since(), head.body()::wholeBody);
            return new Stitch(
                    Outcome.WHOLE,
                    delivery.arrival.message().toBuilder()
                            .body(body)
                            .receiptHandle(HeadHandle.of(head.key(), payload, delivery.lease().handle)
                                    .format())
                            .build(),
                    spooled);
        } catch (BucketDownException e) {
            return new Stitch(Outcome.BUCKET_DOWN, null, null);
        } catch (CorruptChunkException | PayloadTooLargeException e) {
            if (payload.object() != null && isFinished(head.key(), runtime)) {
                runtime.reporter().report(new TransportEvent.Duplicate(from, payload.id()));
                return new Stitch(Outcome.DUPLICATE, null, null);
            }
            runtime.reporter().report(new TransportEvent.Corrupt(from, payload.id(), String.valueOf(e.getMessage())));
        } catch (RuntimeException e) {
            LOG.log(
                    Level.WARNING,
                    "Could not stitch payload " + payload.id() + " of " + from + "; it will be received again. Cause: "
                            + e);
        }
        return new Stitch(Outcome.FAILED, null, null);
    }

    private static Envelope part(Delivery delivery, PayloadKey key, int index, ChunkRuntime runtime) {
        PartData held = delivery.heldPart(index);
        return (held == null ? runtime.store().get(key, index) : held.read())
                .orElseThrow(() -> new ChunkException("Part " + index + " is no longer in the store"));
    }

    private static boolean isFinished(PayloadKey key, ChunkRuntime runtime) {
        try {
            return runtime.store().isFinished(key);
        } catch (RuntimeException e) {
            LOG.log(Level.DEBUG, "Could not ask the store about " + key, e);
            return false;
        }
    }

    Message whole() {
        return requireNonNull(message);
    }

    void discard() {
        if (spooled != null) {
            spooled.close();
        }
    }
}
