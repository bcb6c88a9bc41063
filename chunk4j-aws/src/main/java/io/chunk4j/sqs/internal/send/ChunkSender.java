package io.chunk4j.sqs.internal.send;

import io.chunk4j.internal.Texts;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.client.Futures;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.PayloadInfo;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageResponse;
import software.amazon.awssdk.services.sqs.model.SqsException;

/** Sends the chunks of a payload: its parts in parallel, then its head, within the limits on requests and rate. */
public final class ChunkSender {

    private static final Logger LOG = System.getLogger(ChunkSender.class.getName());

    /** Refusals that every attempt at a request would get, so no earlier attempt by the SDK can have succeeded. */
    private static final Set<String> FINAL_REFUSALS =
            Set.of("InvalidParameterValue", "MissingParameter", "InvalidMessageContents");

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
    public SendMessageResponse send(SqsPort port, SendMessageRequest message, List<Envelope> chunks) {
        QueueAddress queue = QueueAddress.of(message.queueUrl());
        PayloadInfo payload = chunks.get(0).payload();
        AtomicLong wireBytes = new AtomicLong();
        sendParts(port, queue, message, chunks, wireBytes);
        long before = sentHeads.mark();
        SendMessageResponse response;
        try {
            response = Futures.await(start(port, message.toBuilder(), chunks.get(0), wireBytes));
        } catch (SqsException e) {
            if (chunks.size() > 1
                    && e.awsErrorDetails() != null
                    && FINAL_REFUSALS.contains(
                            String.valueOf(e.awsErrorDetails().errorCode()))) {
                cancel(port, queue, message, payload);
            }
            throw e;
        }
        if (queue.isFifo() && sentHeads.repeats(response.messageId(), before) && chunks.size() > 1) {
            // SQS answers a duplicate with the original's id. This id was known before the request began, so it is not
            // this head's.
            cancel(port, queue, message, payload);
        }
        runtime.packer().sent(queue.destinationId(), payload, wireBytes.get());
        // The SDK has checked this digest against the head; it is not the digest of the user's body.
        return (SendMessageResponse) response.toBuilder().md5OfMessageBody(null).build();
    }

    private void sendParts(
            SqsPort port, QueueAddress queue, SendMessageRequest message, List<Envelope> chunks, AtomicLong wireBytes) {
        List<CompletableFuture<?>> sent = new ArrayList<>();
        AtomicBoolean failed = new AtomicBoolean();
        try {
            for (int index = 1; index < chunks.size() && !failed.get(); index++) {
                Envelope part = chunks.get(index);
                sent.add(start(port.detached(), partRequest(queue, message, part), part, wireBytes)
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
                cancel(port, queue, message, chunks.get(0).payload());
            }
            throw e;
        }
    }

    private CompletableFuture<SendMessageResponse> start(
            SqsPort port, SendMessageRequest.Builder request, Envelope chunk, AtomicLong wireBytes) {
        try {
            requests.acquire();
        } catch (InterruptedException e) {
            throw Futures.aborted(e);
        }
        CompletableFuture<SendMessageResponse> response = null;
        try {
            // Written only now, so that no more bodies exist than requests may be in flight.
            String body = chunk.toText();
            long size = Texts.utf8Length(body);
            wireBytes.addAndGet(size);
            runtime.packer().pace(size);
            response = port.send().call(request.messageBody(body).build());
            Futures.then(response, (result, failure) -> requests.release());
            return response;
        } catch (InterruptedException e) {
            throw Futures.aborted(e);
        } finally {
            if (response == null) {
                requests.release();
            }
        }
    }

    private static SendMessageRequest.Builder partRequest(
            QueueAddress queue, SendMessageRequest message, Envelope part) {
        SendMessageRequest.Builder request = SendMessageRequest.builder()
                .queueUrl(queue.url())
                .delaySeconds(message.delaySeconds())
                .overrideConfiguration(message.overrideConfiguration().orElse(null));
        if (!queue.isFifo()) {
            return request.messageGroupId(message.messageGroupId());
        }
        // A FIFO group gives nothing more while one of its messages is held, so each part has a group of its own.
        String id = "chunk4j-" + part.payload().id() + "-" + part.index();
        return request.messageGroupId(id).messageDeduplicationId(id);
    }

    /** Tells receivers to delete a payload's parts. Only for a payload whose head is certainly not on the queue. */
    private void cancel(SqsPort port, QueueAddress queue, SendMessageRequest message, PayloadInfo payload) {
        Envelope cancellation = Envelope.cancellationOf(payload);
        try {
            Futures.await(start(port, partRequest(queue, message, cancellation), cancellation, new AtomicLong()));
        } catch (RuntimeException e) {
            LOG.log(
                    Level.WARNING,
                    "Parts of the unsent payload " + payload.id() + " may remain on " + queue.destinationId()
                            + "; no listener will be called for them. Cause: " + e);
        }
    }
}
