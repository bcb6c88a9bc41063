package io.chunk4j.sqs.internal.receive;

import io.chunk4j.sqs.internal.client.Futures;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.sqs.internal.format.HeadHandle;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequest;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchResponse;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchResultEntry;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityRequest;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityResponse;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchResponse;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchResultEntry;
import software.amazon.awssdk.services.sqs.model.DeleteMessageRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageResponse;

/** Passes deletes and visibility changes to SQS under the heads' own handles, and tells the receiver what succeeded. */
public final class Acknowledger {

    private final Receivers receivers;

    public Acknowledger(Receivers receivers) {
        this.receivers = receivers;
    }

    public CompletableFuture<DeleteMessageResponse> delete(SqsPort port, DeleteMessageRequest request) {
        String handle = request.receiptHandle();
        QueueReceiver receiver = concerned(port, request.queueUrl(), Stream.of(handle));
        if (receiver == null) {
            return port.delete().call(request);
        }
        return port.delete()
                .call(request.toBuilder()
                        .receiptHandle(HeadHandle.unwrap(handle))
                        .build())
                .thenCompose(response -> deleted(receiver, List.of(handle), response));
    }

    public CompletableFuture<DeleteMessageBatchResponse> deleteBatch(SqsPort port, DeleteMessageBatchRequest request) {
        List<DeleteMessageBatchRequestEntry> entries = request.entries();
        QueueReceiver receiver = concerned(
                port, request.queueUrl(), entries.stream().map(DeleteMessageBatchRequestEntry::receiptHandle));
        if (receiver == null) {
            return port.deleteBatch().call(request);
        }
        List<DeleteMessageBatchRequestEntry> unwrapped = entries.stream()
                .map(entry -> entry.toBuilder()
                        .receiptHandle(HeadHandle.unwrap(entry.receiptHandle()))
                        .build())
                .toList();
        return port.deleteBatch()
                .call(request.toBuilder().entries(unwrapped).build())
                .thenCompose(response -> {
                    Set<String> succeeded = response.successful().stream()
                            .map(DeleteMessageBatchResultEntry::id)
                            .collect(Collectors.toSet());
                    return deleted(
                            receiver,
                            entries.stream()
                                    .filter(entry -> succeeded.contains(entry.id()))
                                    .map(DeleteMessageBatchRequestEntry::receiptHandle)
                                    .toList(),
                            response);
                });
    }

    public CompletableFuture<ChangeMessageVisibilityResponse> changeVisibility(
            SqsPort port, ChangeMessageVisibilityRequest request) {
        String handle = request.receiptHandle();
        QueueReceiver receiver = concerned(port, request.queueUrl(), Stream.of(handle));
        if (receiver == null) {
            return port.changeVisibility().call(request);
        }
        changing(receiver, handle, request.visibilityTimeout());
        return port.changeVisibility()
                .call(request.toBuilder()
                        .receiptHandle(HeadHandle.unwrap(handle))
                        .build())
                .thenApply(response -> {
                    changed(receiver, handle, request.visibilityTimeout());
                    return response;
                });
    }

    public CompletableFuture<ChangeMessageVisibilityBatchResponse> changeVisibilityBatch(
            SqsPort port, ChangeMessageVisibilityBatchRequest request) {
        List<ChangeMessageVisibilityBatchRequestEntry> entries = request.entries();
        QueueReceiver receiver = concerned(
                port,
                request.queueUrl(),
                entries.stream().map(ChangeMessageVisibilityBatchRequestEntry::receiptHandle));
        if (receiver == null) {
            return port.changeVisibilityBatch().call(request);
        }
        entries.forEach(entry -> changing(receiver, entry.receiptHandle(), entry.visibilityTimeout()));
        List<ChangeMessageVisibilityBatchRequestEntry> unwrapped = entries.stream()
                .map(entry -> entry.toBuilder()
                        .receiptHandle(HeadHandle.unwrap(entry.receiptHandle()))
                        .build())
                .toList();
        return port.changeVisibilityBatch()
                .call(request.toBuilder().entries(unwrapped).build())
                .thenApply(response -> {
                    Set<String> succeeded = response.successful().stream()
                            .map(ChangeMessageVisibilityBatchResultEntry::id)
                            .collect(Collectors.toSet());
                    entries.stream()
                            .filter(entry -> succeeded.contains(entry.id()))
                            .forEach(entry -> changed(receiver, entry.receiptHandle(), entry.visibilityTimeout()));
                    return response;
                });
    }

    /** Returns the queue's receiver, or null if the request concerns nothing that chunk4j keeps track of. */
    private @Nullable QueueReceiver concerned(SqsPort port, @Nullable String url, Stream<String> handles) {
        if (url == null) {
            return null;
        }
        if (handles.anyMatch(handle -> HeadHandle.parse(handle) != null)) {
            return receivers.open(port, url);
        }
        QueueReceiver receiver = receivers.find(url);
        if (receiver == null) {
            return null;
        }
        receiver.touch();
        return receiver.queue.read(receiver.queue.inbox::hasMessagesOut) ? receiver : null;
    }

    /** Parts go only after their head, so a crash in between leaves litter and never a head that cannot complete. */
    private static <R> CompletableFuture<R> deleted(QueueReceiver receiver, List<String> handles, R response) {
        HeldQueue queue = receiver.queue;
        CompletableFuture<R> done = new CompletableFuture<>();
        boolean started = queue.inBackground(() -> {
            try {
                receiver.update(effects -> handles.forEach(handle -> queue.inbox.deleted(handle, effects)));
            } finally {
                Futures.then(queue.settled(), (settled, failure) -> done.complete(response));
            }
        });
        return started ? done : CompletableFuture.completedFuture(response);
    }

    private static void changing(QueueReceiver receiver, String handle, @Nullable Integer seconds) {
        receiver.queue.decide(
                effects -> receiver.queue.inbox.visibilityChanging(handle, seconds == null ? 0 : seconds));
    }

    private static void changed(QueueReceiver receiver, String handle, @Nullable Integer seconds) {
        receiver.update(
                effects -> receiver.queue.inbox.visibilityChanged(handle, seconds == null ? 0 : seconds, effects));
    }
}
