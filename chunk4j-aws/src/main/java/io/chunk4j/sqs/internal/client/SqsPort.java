package io.chunk4j.sqs.internal.client;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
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

/**
 * The SQS operations that chunk4j uses, with one shape for the async and the sync client. Each client has three ports:
 * the one for the application's own calls, a {@linkplain #detached detached} one, and one for {@linkplain #extra extra}
 * requests. Immutable; ports are equal only to themselves.
 */
public final class SqsPort {

    @FunctionalInterface
    public interface Call<Q, R> {
        CompletableFuture<R> start(Q request);

        /** Starts the request, and never throws an exception. */
        default CompletableFuture<R> call(Q request) {
            try {
                return start(request);
            } catch (RuntimeException e) {
                return CompletableFuture.failedFuture(e);
            }
        }
    }

    private final Object client;
    private final Executor runsOn;
    private final ExtraRequests cap;
    private final SqsPort detached;
    private final SqsPort extra;

    private SqsPort(
            Object client, Executor runsOn, ExtraRequests cap, @Nullable SqsPort detached, @Nullable SqsPort extra) {
        this.client = client;
        this.runsOn = runsOn;
        this.cap = cap;
        this.detached = detached == null ? this : detached;
        this.extra = extra == null ? this : extra;
    }

    public static SqsPort of(SqsAsyncClient client) {
        return detached(client, Runnable::run);
    }

    /** Returns a port that calls on the caller's thread, where tracers keep their context. */
    public static SqsPort of(SqsClient client, Executor background) {
        SqsPort detached = detached(client, background);
        return new SqsPort(client, Runnable::run, detached.cap, detached, detached.extra);
    }

    private static SqsPort detached(Object client, Executor runsOn) {
        ExtraRequests cap = new ExtraRequests();
        return new SqsPort(client, runsOn, cap, null, new SqsPort(client, runsOn, cap, null, null));
    }

    public Object client() {
        return client;
    }

    public Call<SendMessageRequest, SendMessageResponse> send() {
        return request -> start(request, SqsAsyncClient::sendMessage, SqsClient::sendMessage);
    }

    public Call<SendMessageBatchRequest, SendMessageBatchResponse> sendBatch() {
        return request -> start(request, SqsAsyncClient::sendMessageBatch, SqsClient::sendMessageBatch);
    }

    public Call<ReceiveMessageRequest, ReceiveMessageResponse> receive() {
        return request -> start(request, SqsAsyncClient::receiveMessage, SqsClient::receiveMessage);
    }

    public Call<DeleteMessageRequest, DeleteMessageResponse> delete() {
        return request -> start(request, SqsAsyncClient::deleteMessage, SqsClient::deleteMessage);
    }

    public Call<DeleteMessageBatchRequest, DeleteMessageBatchResponse> deleteBatch() {
        return request -> start(request, SqsAsyncClient::deleteMessageBatch, SqsClient::deleteMessageBatch);
    }

    public Call<ChangeMessageVisibilityRequest, ChangeMessageVisibilityResponse> changeVisibility() {
        return request -> start(request, SqsAsyncClient::changeMessageVisibility, SqsClient::changeMessageVisibility);
    }

    public Call<ChangeMessageVisibilityBatchRequest, ChangeMessageVisibilityBatchResponse> changeVisibilityBatch() {
        return request ->
                start(request, SqsAsyncClient::changeMessageVisibilityBatch, SqsClient::changeMessageVisibilityBatch);
    }

    public Call<GetQueueAttributesRequest, GetQueueAttributesResponse> attributes() {
        return request -> start(request, SqsAsyncClient::getQueueAttributes, SqsClient::getQueueAttributes);
    }

    public boolean blocks() {
        return detached != this;
    }

    /** Returns a port on the same client whose calls return at once. */
    public SqsPort detached() {
        return detached;
    }

    /**
     * Returns the port for requests that the application did not ask for: further polls, renewals, releases and the like.
     * Its calls return at once, and wait their turn under one cap for the client.
     */
    public SqsPort extra() {
        return extra;
    }

    /** Tells whether an extra poll would start now. One that has to wait may no longer be wanted when its turn comes. */
    public boolean hasRoomForExtraPoll() {
        return cap.hasRoomForPoll();
    }

    /** Tells whether the client is the S3 Extended Client, which offloads whatever is over its own threshold. */
    public boolean offloadsToS3() {
        return client.getClass().getName().startsWith("com.amazon.sqs.javamessaging.AmazonSQSExtended");
    }

    private <Q, R> CompletableFuture<R> start(
            Q request, BiFunction<SqsAsyncClient, Q, CompletableFuture<R>> async, BiFunction<SqsClient, Q, R> sync) {
        Call<Q, R> call = asked -> client instanceof SqsClient blocking
                ? CompletableFuture.supplyAsync(() -> answered(sync.apply(blocking, asked)), runsOn)
                : answered(async.apply((SqsAsyncClient) client, asked));
        return (extra == this ? cap.capped(call, request instanceof ReceiveMessageRequest) : call).start(request);
    }

    private static <T> T answered(@Nullable T answer) {
        if (answer == null) {
            throw new NoAnswer();
        }
        return answer;
    }
}
