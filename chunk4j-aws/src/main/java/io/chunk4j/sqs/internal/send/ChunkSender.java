package io.chunk4j.sqs.internal.send;

import io.chunk4j.aws.internal.AmazonPointer;
import io.chunk4j.aws.internal.Backoff;
import io.chunk4j.aws.internal.Futures;
import io.chunk4j.aws.internal.SentHeads;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.pipeline.Outgoing;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.client.Refusals;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import io.chunk4j.wire.PayloadInfo;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageResponse;
import software.amazon.awssdk.services.sqs.model.SqsException;

/**
 * Sends the chunks of a payload: its parts in parallel, then its head, within the limits on requests and rate.
 *
 * <p>Many sending threads call it at once, and each blocks until its payload is sent. They share one fair semaphore,
 * with a permit for each request in flight. A throttled request keeps its permit while it backs off, which slows all.
 */
public final class ChunkSender {

    private static final Logger LOG = System.getLogger(ChunkSender.class.getName());

    /** Refusals that every attempt at a request would get, so no earlier attempt by the SDK can have succeeded. */
    private static final Set<String> FINAL_REFUSALS = Set.of(
            "AccessDenied",
            "AWS.SimpleQueueService.NonExistentQueue",
            "QueueDoesNotExist",
            "InvalidParameterValue",
            "MissingParameter",
            "InvalidMessageContents");

    private final ChunkRuntime runtime;
    private final Semaphore requests;
    private final SentHeads sentHeads = new SentHeads();

    public ChunkSender(ChunkRuntime runtime) {
        this.runtime = runtime;
        this.requests = new Semaphore(runtime.limits().maxRequestsInFlight(), true);
    }

    /**
     * Sends the chunks and returns SQS's answer for the head.
     *
     * @param message the user's request, whose body each chunk replaces
     */
    public SendMessageResponse send(SqsPort port, SendMessageRequest message, Outgoing chunks) {
        QueueAddress queue = QueueAddress.of(message.queueUrl());
        Manifest payload = chunks.manifest();
        AtomicLong wireBytes = new AtomicLong();
        sendParts(port, queue, message, chunks, wireBytes);
        long before = sentHeads.mark();
        SendMessageResponse response;
        try {
            response = sendAndWait(port, headRequest(message, payload), chunks.chunk(0), wireBytes);
        } catch (SqsException e) {
            if (Refusals.isRequestTooLong(e) || FINAL_REFUSALS.contains(Refusals.code(e))) {
                withdraw(port, queue, message, chunks);
            }
            throw e;
        }
        if (queue.isFifo() && sentHeads.repeats(response.messageId(), before)) {
            // SQS answers a duplicate with the original's id. This id was known before the request began, so it is not
            // this head's.
            withdraw(port, queue, message, chunks);
        }
        runtime.packer().sent(queue.destinationId(), payload, wireBytes.get());
        // The SDK has checked this digest against the head; it is not the digest of the user's body.
        return (SendMessageResponse) response.toBuilder().md5OfMessageBody(null).build();
    }

    private static SendMessageRequest.Builder headRequest(SendMessageRequest message, Manifest payload) {
        if (payload.version() != Manifest.AMAZON) {
            return message.toBuilder();
        }
        Map<String, MessageAttributeValue> attributes = AmazonPointer.withSize(
                message.messageAttributes(),
                MessageAttributeValue.builder()
                        .dataType("Number")
                        .stringValue(Long.toString(payload.size()))
                        .build());
        return message.toBuilder().messageAttributes(attributes);
    }

    /** Removes the parts or the object of a payload whose head is certainly not on the queue. */
    private void withdraw(SqsPort port, QueueAddress queue, SendMessageRequest message, Outgoing chunks) {
        runtime.packer().abandon(chunks.manifest());
        if (chunks.manifest().count() > 1) {
            cancel(port, queue, message, chunks.chunk(0).payload());
        }
    }

    private void sendParts(
            SqsPort port, QueueAddress queue, SendMessageRequest message, Outgoing chunks, AtomicLong wireBytes) {
        List<CompletableFuture<?>> sent = new ArrayList<>();
        AtomicBoolean failed = new AtomicBoolean();
        try {
            for (int index = 1; index < chunks.manifest().count() && !failed.get(); index++) {
                Envelope part = chunks.chunk(index);
                sent.add(start(port, partRequest(queue, message, part), part, wireBytes)
                        .handle((response, failure) -> {
                            if (failure != null) {
                                failed.set(true);
                                throw new CompletionException(Futures.cause(failure));
                            }
                            return true;
                        }));
            }
            Futures.await(Futures.all(sent));
        } catch (RuntimeException e) {
            if (!sent.isEmpty() && !Thread.currentThread().isInterrupted()) {
                cancel(port, queue, message, chunks.chunk(0).payload());
            }
            throw e;
        }
    }

    /**
     * Sends a message that means nothing to a receiver, without a deduplication id: the cancellation of a payload that
     * never was. SQS takes it only if the queue deduplicates by content.
     */
    void sendNothingWithoutId(SqsPort port, SendMessageRequest message) {
        Envelope nothing = Envelope.cancellationOf(EnvelopeChopper.forText(MessageSize.MIN)
                .chop(new byte[0])
                .get(0)
                .payload());
        sendAndWait(
                port,
                partRequest(QueueAddress.of(message.queueUrl()), message, nothing)
                        .messageDeduplicationId(null),
                nothing,
                new AtomicLong());
    }

    private CompletableFuture<SendMessageResponse> start(
            SqsPort port, SendMessageRequest.Builder request, Envelope chunk, AtomicLong wireBytes) {
        acquire();
        CompletableFuture<SendMessageResponse> response = null;
        try {
            SendMessageRequest written = write(request, chunk, wireBytes);
            response = new Backoff(Backoff.SEND_PATIENCE)
                    .repeat(() -> port.detached().send().call(written));
            Futures.then(response, (result, failure) -> requests.release());
            return response;
        } finally {
            if (response == null) {
                requests.release();
            }
        }
    }

    /** Every attempt starts on this thread, where tracers keep their context. */
    private SendMessageResponse sendAndWait(
            SqsPort port, SendMessageRequest.Builder request, Envelope chunk, AtomicLong wireBytes) {
        acquire();
        try {
            SendMessageRequest written = write(request, chunk, wireBytes);
            return new Backoff(Backoff.SEND_PATIENCE).await(() -> port.send().call(written));
        } finally {
            requests.release();
        }
    }

    private void acquire() {
        try {
            requests.acquire();
        } catch (InterruptedException e) {
            throw Futures.aborted(e);
        }
    }

    /** Called only with a permit, so that no more bodies exist than requests may be in flight. */
    private SendMessageRequest write(SendMessageRequest.Builder request, Envelope chunk, AtomicLong wireBytes) {
        String body = AmazonPointer.bodyOf(chunk);
        long size = Texts.utf8Length(body);
        wireBytes.addAndGet(size);
        try {
            runtime.packer().pace(size);
        } catch (InterruptedException e) {
            throw Futures.aborted(e);
        }
        return request.messageBody(body).build();
    }

    private static SendMessageRequest.Builder partRequest(
            QueueAddress queue, SendMessageRequest message, Envelope part) {
        SendMessageRequest.Builder request = SendMessageRequest.builder()
                .queueUrl(queue.url())
                .delaySeconds(message.delaySeconds())
                .overrideConfiguration(message.overrideConfiguration().orElse(null));
        // Each part has a group of its own. A FIFO group gives nothing more while one of its messages is held, and a
        // fair queue withholds the messages of a group that has many in flight.
        String id = "chunk4j-" + part.payload().id() + "-" + part.index();
        return request.messageGroupId(queue.isFifo() || message.messageGroupId() != null ? id : null)
                .messageDeduplicationId(queue.isFifo() ? id : null);
    }

    /** Tells receivers to delete a payload's parts. Only for a payload whose head is certainly not on the queue. */
    private void cancel(SqsPort port, QueueAddress queue, SendMessageRequest message, PayloadInfo payload) {
        Envelope cancellation = Envelope.cancellationOf(payload);
        try {
            sendAndWait(port, partRequest(queue, message, cancellation), cancellation, new AtomicLong());
        } catch (RuntimeException e) {
            LOG.log(
                    Level.WARNING,
                    "Parts of the unsent payload " + payload.id() + " may remain on " + queue.destinationId()
                            + "; no listener will be called for them. Cause: " + e);
        }
    }
}
