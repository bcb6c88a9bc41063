package io.chunk4j.spring.sqs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import software.amazon.awssdk.awscore.exception.AwsErrorDetails;
import software.amazon.awssdk.core.SdkRequest;
import software.amazon.awssdk.core.SdkResponse;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttribute;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.services.sqs.model.BatchResultErrorEntry;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesRequest;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesResponse;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchResponse;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;
import software.amazon.awssdk.services.sqs.model.SqsException;

/** Sits between a client and the emulator: refuses what AWS refuses, records what passes, and injects faults. */
public final class StrictSqs implements ExecutionInterceptor {

    private static final int MAX_SIZE = 1_048_576;
    private static final ExecutionAttribute<List<BatchResultErrorEntry>> REFUSED =
            new ExecutionAttribute<>("StrictSqs.refused");

    private final Map<String, Integer> limits = new ConcurrentHashMap<>();
    private final List<SdkRequest> requests = new CopyOnWriteArrayList<>();
    private final List<String> refusals = new CopyOnWriteArrayList<>();
    private volatile UnaryOperator<SdkRequest> fault = UnaryOperator.identity();
    private volatile Predicate<SendMessageBatchRequestEntry> failingEntries = entry -> false;
    private volatile boolean recording = true;

    public static SqsException error(int status, String code, String message) {
        return (SqsException) SqsException.builder()
                .statusCode(status)
                .awsErrorDetails(AwsErrorDetails.builder()
                        .serviceName("Sqs")
                        .errorCode(code)
                        .errorMessage(message)
                        .build())
                .build();
    }

    /** Gives a queue a size limit, which ElasticMQ would ignore. */
    public void limit(String queueUrl, int bytes) {
        limits.put(queueUrl, bytes);
    }

    /** Has every request pass through a function, which may change it, wait or throw. */
    public void intercept(UnaryOperator<SdkRequest> fault) {
        this.fault = fault;
    }

    public void failEntries(Predicate<SendMessageBatchRequestEntry> entries) {
        failingEntries = entries;
    }

    /** For long runs, whose requests would fill the heap. */
    public StrictSqs withoutRecording() {
        recording = false;
        return this;
    }

    public <R> List<R> requests(Class<R> type) {
        return requests.stream().filter(type::isInstance).map(type::cast).toList();
    }

    /** Returns the messages of the errors that AWS would have answered with. */
    public List<String> refusals() {
        return List.copyOf(refusals);
    }

    @Override
    public SdkRequest modifyRequest(Context.ModifyRequest context, ExecutionAttributes attributes) {
        SdkRequest request = fault.apply(context.request());
        try {
            request = check(request, attributes);
        } catch (SqsException e) {
            refusals.add(e.getMessage());
            throw e;
        }
        if (recording) {
            requests.add(request);
        }
        return request;
    }

    private SdkRequest check(SdkRequest request, ExecutionAttributes attributes) {
        if (request instanceof SendMessageRequest send) {
            checkMessage(send.queueUrl(), send.messageBody(), send.messageAttributes());
            Stream.of(send.messageGroupId(), send.messageDeduplicationId())
                    .filter(Objects::nonNull)
                    .forEach(id -> require(id.matches("[!-~]{1,128}"), "InvalidParameterValue", "Invalid id " + id));
        } else if (request instanceof SendMessageBatchRequest batch) {
            return checkBatch(batch, attributes);
        } else if (request instanceof DeleteMessageBatchRequest batch) {
            checkCount(batch.entries());
        } else if (request instanceof ChangeMessageVisibilityBatchRequest batch) {
            checkCount(batch.entries());
            batch.entries()
                    .forEach(entry -> require(
                            entry.visibilityTimeout() >= 0 && entry.visibilityTimeout() <= 43_200,
                            "InvalidParameterValue",
                            "Invalid visibility timeout"));
        }
        return request;
    }

    private SdkRequest checkBatch(SendMessageBatchRequest batch, ExecutionAttributes attributes) {
        checkCount(batch.entries());
        long total = batch.entries().stream()
                .mapToLong(entry -> size(entry.messageBody(), entry.messageAttributes()))
                .sum();
        require(
                total <= MAX_SIZE,
                "AWS.SimpleQueueService.BatchRequestTooLong",
                "Batch requests cannot be longer than " + MAX_SIZE + " bytes. You have sent " + total + " bytes.");
        List<SendMessageBatchRequestEntry> accepted = new ArrayList<>();
        List<BatchResultErrorEntry> refused = new ArrayList<>();
        SqsException last = null;
        for (SendMessageBatchRequestEntry entry : batch.entries()) {
            try {
                checkMessage(batch.queueUrl(), entry.messageBody(), entry.messageAttributes());
                require(!failingEntries.test(entry), "InternalError", "Injected failure");
                accepted.add(entry);
            } catch (SqsException e) {
                last = e;
                refused.add(BatchResultErrorEntry.builder()
                        .id(entry.id())
                        .code(e.awsErrorDetails().errorCode())
                        .message(e.awsErrorDetails().errorMessage())
                        .senderFault(true)
                        .build());
            }
        }
        if (accepted.isEmpty()) {
            throw last;
        }
        attributes.putAttribute(REFUSED, refused);
        return refused.isEmpty() ? batch : batch.toBuilder().entries(accepted).build();
    }

    @Override
    public SdkResponse modifyResponse(Context.ModifyResponse context, ExecutionAttributes attributes) {
        if (context.response() instanceof SendMessageBatchResponse batch) {
            return batch.toBuilder()
                    .failed(Stream.concat(batch.failed().stream(), attributes.getAttribute(REFUSED).stream())
                            .toList())
                    .build();
        }
        if (context.request() instanceof GetQueueAttributesRequest asked
                && asked.attributeNames().contains(QueueAttributeName.ALL)
                && context.response() instanceof GetQueueAttributesResponse queue) {
            Map<String, String> values = new HashMap<>(queue.attributesAsStrings());
            values.putIfAbsent(
                    "MaximumMessageSize",
                    limits.getOrDefault(asked.queueUrl(), MAX_SIZE).toString());
            return queue.toBuilder().attributesWithStrings(values).build();
        }
        return context.response();
    }

    private void checkMessage(String queueUrl, String body, Map<String, MessageAttributeValue> attributes) {
        int limit = limits.getOrDefault(queueUrl, MAX_SIZE);
        require(
                size(body, attributes) <= limit,
                "InvalidParameterValue",
                "One or more parameters are invalid. Reason: Message must be shorter than " + limit + " bytes.");
        require(
                attributes.size() <= 10,
                "InvalidParameterValue",
                "Number of message attributes exceeds the allowed maximum [10].");
        require(!body.isEmpty(), "MissingParameter", "The request must contain the parameter MessageBody.");
        require(
                body.codePoints()
                        .allMatch(c -> c == 9
                                || c == 10
                                || c == 13
                                || (c >= 0x20 && c <= 0xD7FF)
                                || (c >= 0xE000 && c <= 0xFFFD)
                                || c >= 0x10000),
                "InvalidMessageContents",
                "Invalid characters found.");
    }

    private static long size(String body, Map<String, MessageAttributeValue> attributes) {
        long size = body.getBytes(UTF_8).length;
        for (Map.Entry<String, MessageAttributeValue> attribute : attributes.entrySet()) {
            MessageAttributeValue value = attribute.getValue();
            size += (attribute.getKey() + value.dataType()).getBytes(UTF_8).length;
            size += value.binaryValue() != null
                    ? value.binaryValue().asByteArray().length
                    : value.stringValue().getBytes(UTF_8).length;
        }
        return size;
    }

    private static void checkCount(List<?> entries) {
        require(
                !entries.isEmpty() && entries.size() <= 10,
                "AWS.SimpleQueueService.TooManyEntriesInBatchRequest",
                "A batch has 1 to 10 entries, not " + entries.size());
    }

    private static void require(boolean rule, String code, String message) {
        if (!rule) {
            throw error(400, code, message);
        }
    }
}
