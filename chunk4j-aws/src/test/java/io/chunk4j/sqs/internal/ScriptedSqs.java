package io.chunk4j.sqs.internal;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.BatchResultErrorEntry;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequest;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchResponse;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityRequest;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityResponse;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchResponse;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchResultEntry;
import software.amazon.awssdk.services.sqs.model.DeleteMessageRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageResponse;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesRequest;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesResponse;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;

/** A client whose replies a test gives by hand, for orders of events that a server cannot be made to produce. */
public final class ScriptedSqs implements SqsAsyncClient {

    /** Polls that have not been answered. */
    public final BlockingQueue<CompletableFuture<ReceiveMessageResponse>> polls = new LinkedBlockingQueue<>();

    /** Changes of held messages' visibility, each as "handle=seconds". */
    final List<String> changes = new CopyOnWriteArrayList<>();

    public final List<String> deleted = new CopyOnWriteArrayList<>();

    /** The handle whose entry fails in a batch of deletes. */
    volatile String undeletable;

    /** A change of visibility is answered when the future that was here at its start ends. */
    volatile CompletableFuture<Boolean> changeEnds = CompletableFuture.completedFuture(true);

    /** Answers the oldest poll, waiting for one if need be. */
    public void reply(Message... messages) throws InterruptedException {
        requireNonNull(polls.poll(1, TimeUnit.MINUTES), "Nothing polls")
                .complete(ReceiveMessageResponse.builder().messages(messages).build());
    }

    /** Returns a sync client that follows the same script. */
    SqsClient sync() {
        return (SqsClient) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {SqsClient.class}, (proxy, method, arguments) -> {
                    Object result = getClass()
                            .getMethod(method.getName(), method.getParameterTypes())
                            .invoke(this, arguments);
                    return result instanceof CompletableFuture<?> future ? future.get() : result;
                });
    }

    @Override
    public CompletableFuture<ReceiveMessageResponse> receiveMessage(ReceiveMessageRequest request) {
        CompletableFuture<ReceiveMessageResponse> poll = new CompletableFuture<>();
        polls.add(poll);
        return poll;
    }

    @Override
    public CompletableFuture<DeleteMessageResponse> deleteMessage(DeleteMessageRequest request) {
        deleted.add(request.receiptHandle());
        return CompletableFuture.completedFuture(DeleteMessageResponse.builder().build());
    }

    @Override
    public CompletableFuture<DeleteMessageBatchResponse> deleteMessageBatch(DeleteMessageBatchRequest request) {
        List<DeleteMessageBatchResultEntry> successful = new ArrayList<>();
        List<BatchResultErrorEntry> failed = new ArrayList<>();
        for (DeleteMessageBatchRequestEntry entry : request.entries()) {
            if (entry.receiptHandle().equals(undeletable)) {
                failed.add(BatchResultErrorEntry.builder()
                        .id(entry.id())
                        .code("ReceiptHandleIsInvalid")
                        .build());
            } else {
                deleted.add(entry.receiptHandle());
                successful.add(
                        DeleteMessageBatchResultEntry.builder().id(entry.id()).build());
            }
        }
        return CompletableFuture.completedFuture(DeleteMessageBatchResponse.builder()
                .successful(successful)
                .failed(failed)
                .build());
    }

    @Override
    public CompletableFuture<ChangeMessageVisibilityResponse> changeMessageVisibility(
            ChangeMessageVisibilityRequest request) {
        return changeEnds.thenApply(
                ended -> ChangeMessageVisibilityResponse.builder().build());
    }

    @Override
    public CompletableFuture<ChangeMessageVisibilityBatchResponse> changeMessageVisibilityBatch(
            ChangeMessageVisibilityBatchRequest request) {
        CompletableFuture<Boolean> ends = changeEnds;
        request.entries().forEach(entry -> changes.add(entry.receiptHandle() + "=" + entry.visibilityTimeout()));
        return ends.thenApply(
                ended -> ChangeMessageVisibilityBatchResponse.builder().build());
    }

    @Override
    public CompletableFuture<GetQueueAttributesResponse> getQueueAttributes(GetQueueAttributesRequest request) {
        return CompletableFuture.completedFuture(GetQueueAttributesResponse.builder()
                .attributesWithStrings(Map.of("VisibilityTimeout", "30"))
                .build());
    }

    @Override
    public String serviceName() {
        return SERVICE_NAME;
    }

    @Override
    public void close() {}
}
