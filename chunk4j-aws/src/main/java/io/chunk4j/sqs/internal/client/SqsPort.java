package io.chunk4j.sqs.internal.client;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequest;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchResponse;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityRequest;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityResponse;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchResponse;
import software.amazon.awssdk.services.sqs.model.DeleteMessageRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageResponse;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesRequest;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesResponse;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchResponse;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageResponse;

/** The SQS operations that chunk4j uses, with one shape for the async and the sync client. None of them throws. */
public record SqsPort(
        Object client,
        Call<SendMessageRequest, SendMessageResponse> send,
        Call<SendMessageBatchRequest, SendMessageBatchResponse> sendBatch,
        Call<ReceiveMessageRequest, ReceiveMessageResponse> receive,
        Call<DeleteMessageRequest, DeleteMessageResponse> delete,
        Call<DeleteMessageBatchRequest, DeleteMessageBatchResponse> deleteBatch,
        Call<ChangeMessageVisibilityRequest, ChangeMessageVisibilityResponse> changeVisibility,
        Call<ChangeMessageVisibilityBatchRequest, ChangeMessageVisibilityBatchResponse> changeVisibilityBatch,
        Call<GetQueueAttributesRequest, GetQueueAttributesResponse> attributes,
        @Nullable SqsPort onOtherThreads) {

    @FunctionalInterface
    public interface Call<Q, R> {

        CompletableFuture<R> start(Q request);

        default CompletableFuture<R> call(Q request) {
            try {
                return start(request);
            } catch (RuntimeException e) {
                return CompletableFuture.failedFuture(e);
            }
        }
    }

    public static SqsPort of(SqsAsyncClient client) {
        return new SqsPort(
                client,
                client::sendMessage,
                client::sendMessageBatch,
                client::receiveMessage,
                client::deleteMessage,
                client::deleteMessageBatch,
                client::changeMessageVisibility,
                client::changeMessageVisibilityBatch,
                client::getQueueAttributes,
                null);
    }

    /** Returns a port that calls on the caller's thread, where tracers keep their context. */
    public static SqsPort of(SqsClient client, Executor background) {
        return of(client, Runnable::run, of(client, background, null));
    }

    private static SqsPort of(SqsClient client, Executor on, @Nullable SqsPort onOtherThreads) {
        return new SqsPort(
                client,
                async(client::sendMessage, on),
                async(client::sendMessageBatch, on),
                async(client::receiveMessage, on),
                async(client::deleteMessage, on),
                async(client::deleteMessageBatch, on),
                async(client::changeMessageVisibility, on),
                async(client::changeMessageVisibilityBatch, on),
                async(client::getQueueAttributes, on),
                onOtherThreads);
    }

    private static <Q, R> Call<Q, R> async(Function<Q, R> call, Executor on) {
        return request -> CompletableFuture.supplyAsync(() -> call.apply(request), on);
    }

    public boolean blocks() {
        return onOtherThreads != null;
    }

    /** Returns a port on the same client whose calls return at once. */
    public SqsPort detached() {
        return onOtherThreads == null ? this : onOtherThreads;
    }

    /** Tells whether the client is the S3 Extended Client, which offloads whatever is over its own threshold. */
    public boolean offloadsToS3() {
        return client.getClass().getName().startsWith("com.amazon.sqs.javamessaging.AmazonSQSExtended");
    }
}
