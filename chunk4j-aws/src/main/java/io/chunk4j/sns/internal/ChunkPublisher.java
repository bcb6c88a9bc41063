package io.chunk4j.sns.internal;

import io.chunk4j.aws.internal.AmazonPointer;
import io.chunk4j.aws.internal.Futures;
import io.chunk4j.aws.internal.SentHeads;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.pipeline.Outgoing;
import io.chunk4j.internal.pipeline.Packer;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.wire.Envelope;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import software.amazon.awssdk.services.sns.model.AuthorizationErrorException;
import software.amazon.awssdk.services.sns.model.InvalidParameterException;
import software.amazon.awssdk.services.sns.model.InvalidParameterValueException;
import software.amazon.awssdk.services.sns.model.MessageAttributeValue;
import software.amazon.awssdk.services.sns.model.NotFoundException;
import software.amazon.awssdk.services.sns.model.PublishRequest;
import software.amazon.awssdk.services.sns.model.PublishResponse;

/**
 * Publishes the chunks of a payload: its parts side by side, then its head. Each has the message's subject and attributes, so
 * that a subscription's filter takes all of them or none. Many threads call it at once, and share one fair semaphore.
 */
final class ChunkPublisher {
    private final Packer packer;
    private final Executor workers;
    private final Semaphore requests;
    private final SentHeads sentHeads = new SentHeads();

    ChunkPublisher(ChunkRuntime runtime, Executor workers) {
        this.packer = runtime.packer();
        this.workers = workers;
        this.requests = new Semaphore(runtime.limits().maxRequestsInFlight(), true);
    }

    /** Returns SNS's answer for the head. */
    PublishResponse publish(SnsPort sns, DestinationId topic, PublishRequest message, Outgoing chunks) {
        Manifest payload = chunks.manifest();
        AtomicLong wireBytes = new AtomicLong();
        if (payload.count() > 1) {
            // Alone, so that whatever SNS has against the message shows before anything is sent.
            publish(sns, partOf(message, chunks.chunk(1)), chunks.chunk(1), wireBytes);
            publishOtherParts(sns, message, chunks, wireBytes);
        }
        long before = sentHeads.mark();
        PublishResponse response;
        try {
            response = publish(sns, headOf(message, payload), chunks.chunk(0), wireBytes);
        } catch (InvalidParameterException
                | InvalidParameterValueException
                | NotFoundException
                | AuthorizationErrorException e) {
            // Every attempt at the request would get these, so none of the SDK's can have succeeded.
            withdraw(sns, message, chunks);
            throw e;
        }
        if (topic.name().endsWith(".fifo") && sentHeads.repeats(response.messageId(), before)) {
            withdraw(sns, message, chunks);
        }
        packer.sent(topic, payload, wireBytes.get());
        return response;
    }

    private void publishOtherParts(SnsPort sns, PublishRequest message, Outgoing chunks, AtomicLong wireBytes) {
        List<CompletableFuture<?>> sent = new ArrayList<>();
        AtomicBoolean failed = new AtomicBoolean();
        try {
            for (int index = 2; index < chunks.manifest().count() && !failed.get(); index++) {
                Envelope part = chunks.chunk(index);
                requests.acquire();
                CompletableFuture<?> one = CompletableFuture.completedFuture(false);
                try {
                    one = CompletableFuture.runAsync(
                            () -> publish(sns, partOf(message, part), part, wireBytes), workers);
                } finally {
                    sent.add(one.whenComplete((done, failure) -> {
                        failed.compareAndSet(false, failure != null);
                        requests.release();
                    }));
                }
            }
            Futures.await(Futures.all(sent));
        } catch (InterruptedException e) {
            throw Futures.aborted(e);
        } catch (RuntimeException e) {
            withdraw(sns, message, chunks);
            throw e;
        }
    }

    private PublishResponse publish(SnsPort sns, PublishRequest.Builder request, Envelope chunk, AtomicLong wireBytes) {
        String body = AmazonPointer.bodyOf(chunk);
        long size = Texts.utf8Length(body);
        wireBytes.addAndGet(size);
        try {
            packer.pace(size);
        } catch (InterruptedException e) {
            throw Futures.aborted(e);
        }
        return sns.publish(request.message(body).build());
    }

    private static PublishRequest.Builder headOf(PublishRequest message, Manifest payload) {
        Map<String, MessageAttributeValue> attributes = message.messageAttributes();
        if (payload.version() == Manifest.AMAZON) {
            attributes = AmazonPointer.withSize(
                    attributes,
                    MessageAttributeValue.builder()
                            .dataType("Number")
                            .stringValue(Long.toString(payload.size()))
                            .build());
        }
        return message.toBuilder().messageAttributes(attributes.isEmpty() ? null : attributes);
    }

    /** Each part has a group of its own, since a FIFO queue's group gives nothing more while one of its messages is held. */
    private static PublishRequest.Builder partOf(PublishRequest message, Envelope part) {
        String id = "chunk4j-" + part.payload().id() + "-" + part.index();
        return message.toBuilder()
                .messageGroupId(message.messageGroupId() == null ? null : id)
                .messageDeduplicationId(message.messageDeduplicationId() == null ? null : id);
    }

    /** Removes the parts or the object of a payload whose head was certainly not published. */
    private void withdraw(SnsPort sns, PublishRequest message, Outgoing chunks) {
        packer.abandon(chunks.manifest());
        if (chunks.manifest().count() > 1) {
            Envelope cancellation = Envelope.cancellationOf(chunks.chunk(0).payload());
            try {
                publish(sns, partOf(message, cancellation), cancellation, new AtomicLong());
            } catch (RuntimeException e) {
                System.getLogger(ChunkPublisher.class.getName())
                        .log(
                                Level.WARNING,
                                "Parts of the unpublished payload "
                                        + chunks.manifest().id()
                                        + " may remain on the topic's queues; no listener will be called for them. Cause: "
                                        + e);
            }
        }
    }
}
