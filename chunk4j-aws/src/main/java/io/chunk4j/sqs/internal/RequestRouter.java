package io.chunk4j.sqs.internal;

import io.chunk4j.ChunkException;
import io.chunk4j.aws.internal.Futures;
import io.chunk4j.sqs.internal.client.QueueCatalog;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.sqs.internal.receive.Acknowledger;
import io.chunk4j.sqs.internal.receive.Receivers;
import io.chunk4j.sqs.internal.send.BatchSender;
import io.chunk4j.sqs.internal.send.MessageSender;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequest;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageRequest;
import software.amazon.awssdk.services.sqs.model.DeleteQueueRequest;
import software.amazon.awssdk.services.sqs.model.PurgeQueueRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;
import software.amazon.awssdk.services.sqs.model.SetQueueAttributesRequest;

/** Gives each request that concerns chunk4j to the part that serves it. It runs on the caller's thread, and routes without a lock. */
final class RequestRouter {

    /** The client's methods whose requests it takes. */
    static final Set<String> OPERATIONS = Set.of(
            "sendMessage",
            "sendMessageBatch",
            "receiveMessage",
            "deleteMessage",
            "deleteMessageBatch",
            "changeMessageVisibility",
            "changeMessageVisibilityBatch");

    /** The client's methods that go to SQS as they are, and whose success it must hear of. */
    static final Set<String> WATCHED = Set.of("setQueueAttributes", "purgeQueue", "deleteQueue");

    private final QueueCatalog catalog;
    private final MessageSender messages;
    private final BatchSender batches;
    private final Receivers receivers;
    private final Acknowledger acknowledger;
    private volatile boolean closed;

    RequestRouter(QueueCatalog catalog, MessageSender messages, BatchSender batches, Receivers receivers) {
        this.catalog = catalog;
        this.messages = messages;
        this.batches = batches;
        this.receivers = receivers;
        this.acknowledger = new Acknowledger(receivers);
    }

    CompletableFuture<?> call(SqsPort port, Object request) {
        if (request instanceof SendMessageRequest send) {
            return messages.send(port, send);
        } else if (request instanceof SendMessageBatchRequest batch) {
            return batches.send(port, batch);
        } else if (request instanceof ReceiveMessageRequest receive) {
            return receive(port, receive);
        } else if (request instanceof DeleteMessageRequest delete) {
            return acknowledger.delete(port, delete);
        } else if (request instanceof DeleteMessageBatchRequest batch) {
            return acknowledger.deleteBatch(port, batch);
        } else if (request instanceof ChangeMessageVisibilityRequest change) {
            return acknowledger.changeVisibility(port, change);
        }
        return acknowledger.changeVisibilityBatch(port, (ChangeMessageVisibilityBatchRequest) request);
    }

    private CompletableFuture<ReceiveMessageResponse> receive(SqsPort port, ReceiveMessageRequest request) {
        if (closed) {
            return CompletableFuture.failedFuture(
                    new ChunkException("Nothing was received: chunk4j has been shut down"));
        }
        CompletableFuture<ReceiveMessageResponse> reply = receivers.receive(port, request);
        if (port.blocks()) {
            return reply;
        }
        // A copy wraps a failure in a CompletionException, as the SDK's futures do, and callers unwrap it.
        CompletableFuture<ReceiveMessageResponse> copy = reply.copy();
        Futures.forwardCancel(copy, reply);
        return copy;
    }

    /** Notes that SQS has carried out a {@linkplain #WATCHED watched} request, before the application learns of it. */
    void succeeded(Object request) {
        if (request instanceof SetQueueAttributesRequest set && set.queueUrl() != null) {
            catalog.changed(set.queueUrl());
        } else if (request instanceof PurgeQueueRequest purge && purge.queueUrl() != null) {
            emptied(purge.queueUrl());
        } else if (request instanceof DeleteQueueRequest delete && delete.queueUrl() != null) {
            emptied(delete.queueUrl());
        }
    }

    private void emptied(String url) {
        receivers.emptied(url);
        catalog.changed(url);
    }

    /** Releases what a client holds, while it can still reach SQS. */
    void closing(SqsPort port) {
        if (!closed) {
            receivers.stop(port::equals);
        }
    }

    /** Refuses further receives, since nothing would renew what they hold. Returns false if it did so already. */
    synchronized boolean close() {
        boolean wasOpen = !closed;
        closed = true;
        return wasOpen;
    }
}
