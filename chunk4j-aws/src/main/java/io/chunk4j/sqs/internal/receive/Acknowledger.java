package io.chunk4j.sqs.internal.receive;

import io.chunk4j.aws.internal.Futures;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.sqs.internal.format.HeadHandle;
import io.chunk4j.sqs.internal.inbox.BrokerActions;
import io.chunk4j.sqs.internal.inbox.Inbox;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequest;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchResponse;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityRequest;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityResponse;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchResponse;
import software.amazon.awssdk.services.sqs.model.DeleteMessageRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageResponse;
import software.amazon.awssdk.services.sqs.model.SqsRequest;

/**
 * Passes deletes and visibility changes to SQS under the heads' own handles, and tells the inboxes what succeeded. Any
 * thread may call it; it has no state.
 */
public final class Acknowledger {

    private final Receivers receivers;

    public Acknowledger(Receivers receivers) {
        this.receivers = receivers;
    }

    public CompletableFuture<DeleteMessageResponse> delete(SqsPort port, DeleteMessageRequest request) {
        String handle = request.receiptHandle();
        List<QueueReceiver> concerned = concerned(port, request.queueUrl(), request, Stream.of(handle));
        if (concerned.isEmpty() || handle == null) {
            return port.delete().call(request);
        }
        return thenTell(
                port.delete()
                        .call(request.toBuilder()
                                .receiptHandle(HeadHandle.unwrap(handle))
                                .build()),
                concerned,
                response -> (inbox, actions) -> inbox.deleted(handle, actions));
    }

    public CompletableFuture<DeleteMessageBatchResponse> deleteBatch(SqsPort port, DeleteMessageBatchRequest request) {
        List<DeleteMessageBatchRequestEntry> entries = request.entries();
        List<QueueReceiver> concerned = concerned(
                port, request.queueUrl(), request, entries.stream().map(DeleteMessageBatchRequestEntry::receiptHandle));
        if (concerned.isEmpty()) {
            return port.deleteBatch().call(request);
        }
        List<DeleteMessageBatchRequestEntry> unwrapped = entries.stream()
                .map(entry -> entry.toBuilder()
                        .receiptHandle(HeadHandle.unwrap(entry.receiptHandle()))
                        .build())
                .toList();
        return thenTell(
                port.deleteBatch().call(request.toBuilder().entries(unwrapped).build()),
                concerned,
                response -> (inbox, actions) -> entries.stream()
                        .filter(entry -> response.successful().stream()
                                .anyMatch(result -> result.id().equals(entry.id())))
                        .forEach(entry -> inbox.deleted(entry.receiptHandle(), actions)));
    }

    public CompletableFuture<ChangeMessageVisibilityResponse> changeVisibility(
            SqsPort port, ChangeMessageVisibilityRequest request) {
        String handle = request.receiptHandle();
        List<QueueReceiver> concerned = concerned(port, request.queueUrl(), request, Stream.of(handle));
        if (concerned.isEmpty() || handle == null) {
            return port.changeVisibility().call(request);
        }
        int seconds = seconds(request.visibilityTimeout());
        concerned.forEach(receiver -> receiver.ask(inbox -> inbox.visibilityChanging(handle, seconds)));
        return thenTell(
                port.changeVisibility()
                        .call(request.toBuilder()
                                .receiptHandle(HeadHandle.unwrap(handle))
                                .build()),
                concerned,
                response -> (inbox, actions) -> inbox.visibilityChanged(handle, seconds, actions));
    }

    public CompletableFuture<ChangeMessageVisibilityBatchResponse> changeVisibilityBatch(
            SqsPort port, ChangeMessageVisibilityBatchRequest request) {
        List<ChangeMessageVisibilityBatchRequestEntry> entries = request.entries();
        List<QueueReceiver> concerned = concerned(
                port,
                request.queueUrl(),
                request,
                entries.stream().map(ChangeMessageVisibilityBatchRequestEntry::receiptHandle));
        if (concerned.isEmpty()) {
            return port.changeVisibilityBatch().call(request);
        }
        concerned.forEach(receiver -> entries.forEach(entry -> receiver.ask(
                inbox -> inbox.visibilityChanging(entry.receiptHandle(), seconds(entry.visibilityTimeout())))));
        List<ChangeMessageVisibilityBatchRequestEntry> unwrapped = entries.stream()
                .map(entry -> entry.toBuilder()
                        .receiptHandle(HeadHandle.unwrap(entry.receiptHandle()))
                        .build())
                .toList();
        return thenTell(
                port.changeVisibilityBatch()
                        .call(request.toBuilder().entries(unwrapped).build()),
                concerned,
                response -> (inbox, actions) -> entries.stream()
                        .filter(entry -> response.successful().stream()
                                .anyMatch(result -> result.id().equals(entry.id())))
                        .forEach(entry -> inbox.visibilityChanged(
                                entry.receiptHandle(), seconds(entry.visibilityTimeout()), actions)));
    }

    /** Returns the receivers to tell, and none if the request concerns nothing that chunk4j keeps track of. */
    private List<QueueReceiver> concerned(
            SqsPort port, @Nullable String url, SqsRequest request, Stream<String> handles) {
        if (url == null) {
            return List.of();
        }
        List<QueueReceiver> all = receivers.of(url);
        List<QueueReceiver> following = all.stream()
                .filter(receiver -> receiver.ask(Inbox::acknowledging))
                .toList();
        if (handles.allMatch(handle -> HeadHandle.parse(handle) == null)) {
            return following;
        }
        // A stitched message is finished however late its delete comes, and on whichever instance.
        return all.isEmpty()
                ? List.of(receivers.open(new Connection(
                        port, url, request.overrideConfiguration().orElse(null))))
                : all;
    }

    /** Parts go only after their head, so a crash in between leaves litter and never a head that cannot complete. */
    private <R> CompletableFuture<R> thenTell(
            CompletableFuture<R> call,
            List<QueueReceiver> concerned,
            Function<R, BiConsumer<Inbox, BrokerActions>> event) {
        CompletableFuture<R> told = receivers
                .services()
                .after(
                        call,
                        (response, failure) -> Futures.all(
                                response == null
                                        ? List.of()
                                        : concerned.stream()
                                                .map(receiver -> receiver.decide(event.apply(response)))
                                                .toList()))
                .thenCompose(done -> call);
        Futures.forwardCancel(told, call);
        return told;
    }

    private static int seconds(@Nullable Integer timeout) {
        return timeout == null ? 0 : timeout;
    }
}
