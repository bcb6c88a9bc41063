package io.chunk4j.spring.sns;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Predicate;
import java.util.stream.Stream;
import software.amazon.awssdk.awscore.exception.AwsErrorDetails;
import software.amazon.awssdk.core.SdkRequest;
import software.amazon.awssdk.core.SdkResponse;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttribute;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.services.sns.model.BatchResultErrorEntry;
import software.amazon.awssdk.services.sns.model.GetTopicAttributesRequest;
import software.amazon.awssdk.services.sns.model.GetTopicAttributesResponse;
import software.amazon.awssdk.services.sns.model.InvalidParameterException;
import software.amazon.awssdk.services.sns.model.MessageAttributeValue;
import software.amazon.awssdk.services.sns.model.PublishBatchRequest;
import software.amazon.awssdk.services.sns.model.PublishBatchRequestEntry;
import software.amazon.awssdk.services.sns.model.PublishBatchResponse;
import software.amazon.awssdk.services.sns.model.PublishRequest;

/** Sits between a client and LocalStack: refuses what AWS refuses, records what passes, and injects faults. Thread-safe. */
final class StrictSns implements ExecutionInterceptor {
    private static final int DEFAULT_LIMIT = 256 << 10;
    private static final ExecutionAttribute<List<BatchResultErrorEntry>> FAILED =
            new ExecutionAttribute<>("StrictSns.failed");

    private final Map<String, Integer> limits = new ConcurrentHashMap<>();
    private final Queue<SdkRequest> requests = new ConcurrentLinkedQueue<>();
    private volatile Predicate<String> failing = message -> false;

    /** Raises a topic's MaximumMessageSize, which LocalStack would ignore. */
    void limit(String topicArn, int bytes) {
        limits.put(topicArn, bytes);
    }

    /** Refuses the publishes, and fails the batch entries, whose message matches. */
    void fail(Predicate<String> messages) {
        failing = messages;
    }

    <R> List<R> requests(Class<R> type) {
        return requests.stream().filter(type::isInstance).map(type::cast).toList();
    }

    @Override
    public SdkRequest modifyRequest(Context.ModifyRequest context, ExecutionAttributes attributes) {
        SdkRequest request = context.request();
        if (request instanceof PublishRequest one) {
            require(
                    size(one.message(), one.messageAttributes()) <= limitOf(one.topicArn()),
                    "Invalid parameter: Message too long");
            require(!failing.test(one.message()), "Told to fail");
        } else if (request instanceof PublishBatchRequest batch) {
            List<PublishBatchRequestEntry> entries = batch.publishBatchRequestEntries();
            require(
                    entries.size() <= 10
                            && entries.stream()
                                            .mapToLong(entry -> size(entry.message(), entry.messageAttributes()))
                                            .sum()
                                    <= limitOf(batch.topicArn()),
                    "The batch is too long");
            attributes.putAttribute(
                    FAILED,
                    entries.stream()
                            .filter(entry -> failing.test(entry.message()))
                            .map(entry -> BatchResultErrorEntry.builder()
                                    .id(entry.id())
                                    .code("InternalError")
                                    .senderFault(false)
                                    .build())
                            .toList());
            request = batch.toBuilder()
                    .publishBatchRequestEntries(entries.stream()
                            .filter(entry -> !failing.test(entry.message()))
                            .toList())
                    .build();
        }
        requests.add(request);
        return request;
    }

    @Override
    public SdkResponse modifyResponse(Context.ModifyResponse context, ExecutionAttributes attributes) {
        if (context.response() instanceof PublishBatchResponse batch) {
            return batch.toBuilder()
                    .failed(Stream.concat(batch.failed().stream(), attributes.getAttribute(FAILED).stream())
                            .toList())
                    .build();
        }
        if (context.request() instanceof GetTopicAttributesRequest asked
                && limits.containsKey(asked.topicArn())
                && context.response() instanceof GetTopicAttributesResponse topic) {
            Map<String, String> values = new HashMap<>(topic.attributes());
            values.put("MaximumMessageSize", limits.get(asked.topicArn()).toString());
            return topic.toBuilder().attributes(values).build();
        }
        return context.response();
    }

    private int limitOf(String topicArn) {
        return topicArn == null ? DEFAULT_LIMIT : limits.getOrDefault(topicArn, DEFAULT_LIMIT);
    }

    private static long size(String message, Map<String, MessageAttributeValue> attributes) {
        return Stream.concat(
                        Stream.of(message),
                        attributes.entrySet().stream()
                                .flatMap(each -> Stream.of(
                                        each.getKey(),
                                        each.getValue().dataType(),
                                        each.getValue().stringValue())))
                .mapToLong(text -> text.getBytes(UTF_8).length)
                .sum();
    }

    private static void require(boolean rule, String message) {
        if (!rule) {
            throw InvalidParameterException.builder()
                    .statusCode(400)
                    .awsErrorDetails(AwsErrorDetails.builder()
                            .serviceName("Sns")
                            .errorCode("InvalidParameter")
                            .errorMessage(message)
                            .build())
                    .build();
        }
    }
}
