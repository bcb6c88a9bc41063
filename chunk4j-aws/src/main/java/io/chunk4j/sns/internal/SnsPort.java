package io.chunk4j.sns.internal;

import io.chunk4j.aws.internal.Backoff;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import software.amazon.awssdk.services.sns.SnsAsyncClient;
import software.amazon.awssdk.services.sns.SnsClient;
import software.amazon.awssdk.services.sns.model.GetTopicAttributesRequest;
import software.amazon.awssdk.services.sns.model.GetTopicAttributesResponse;
import software.amazon.awssdk.services.sns.model.PublishBatchRequest;
import software.amazon.awssdk.services.sns.model.PublishBatchResponse;
import software.amazon.awssdk.services.sns.model.PublishRequest;
import software.amazon.awssdk.services.sns.model.PublishResponse;

/** The SNS operations that chunk4j uses, with one blocking shape for the sync and the async client. Each outlasts throttling. */
record SnsPort(Object client) {
    PublishResponse publish(PublishRequest request) {
        return call(request, SnsClient::publish, SnsAsyncClient::publish, Backoff.SEND_PATIENCE);
    }

    PublishBatchResponse publishBatch(PublishBatchRequest request) {
        return call(request, SnsClient::publishBatch, SnsAsyncClient::publishBatch, Backoff.SEND_PATIENCE);
    }

    Map<String, String> attributes(GetTopicAttributesRequest request) {
        GetTopicAttributesResponse response =
                call(request, SnsClient::getTopicAttributes, SnsAsyncClient::getTopicAttributes, Duration.ofSeconds(3));
        return response.attributes();
    }

    private <Q, R> R call(
            Q request,
            BiFunction<SnsClient, Q, R> sync,
            BiFunction<SnsAsyncClient, Q, CompletableFuture<R>> async,
            Duration patience) {
        return new Backoff(patience)
                .await(() -> client instanceof SnsClient blocking
                        ? CompletableFuture.completedFuture(sync.apply(blocking, request))
                        : async.apply((SnsAsyncClient) client, request));
    }
}
