package io.chunk4j.spring.sqs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;

/** What AWS demands of a request by itself. Each check throws the error that AWS answers with. */
final class SqsRules {

    static final int MAX_SIZE = 1_048_576;
    static final int MAX_VISIBILITY = 43_200;

    private SqsRules() {}

    static void checkIds(String queueUrl, String group, String deduplication, Integer delay) {
        Stream.of(group, deduplication)
                .filter(Objects::nonNull)
                .forEach(id -> require(id.matches("[!-~]{1,128}"), "InvalidParameterValue", "Invalid id " + id));
        checkRange("DelaySeconds", delay, 0, queueUrl.endsWith(".fifo") ? 0 : 900);
    }

    static void checkReceive(ReceiveMessageRequest receive) {
        checkRange("MaxNumberOfMessages", receive.maxNumberOfMessages(), 1, 10);
        checkRange("WaitTimeSeconds", receive.waitTimeSeconds(), 0, 20);
        checkRange("VisibilityTimeout", receive.visibilityTimeout(), 0, MAX_VISIBILITY);
    }

    static void checkRange(String name, Integer value, int least, int most) {
        require(
                value == null || (value >= least && value <= most),
                "InvalidParameterValue",
                "Value " + value + " for parameter " + name + " is invalid.");
    }

    static void checkMessage(int limit, String body, Map<String, MessageAttributeValue> attributes) {
        require(
                size(body, attributes) <= limit,
                "InvalidParameterValue",
                "One or more parameters are invalid. Reason: Message must be shorter than " + limit + " bytes.");
        require(
                attributes.size() <= 10,
                "InvalidParameterValue",
                "Number of message attributes exceeds the allowed maximum [10].");
        attributes.forEach((name, value) -> require(
                name.matches("(?i)(?!aws\\.|amazon\\.|\\.|.*\\.\\.|.*\\.$)[\\w.-]{1,256}")
                        && (value.binaryValue() != null
                                || !Objects.toString(value.stringValue(), "").isEmpty()),
                "InvalidParameterValue",
                "The message attribute '" + name + "' has an invalid name or no value."));
        require(
                body != null && !body.isEmpty(),
                "MissingParameter",
                "The request must contain the parameter MessageBody.");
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

    static long size(String body, Map<String, MessageAttributeValue> attributes) {
        long size = body == null ? 0 : body.getBytes(UTF_8).length;
        for (Map.Entry<String, MessageAttributeValue> attribute : attributes.entrySet()) {
            MessageAttributeValue value = attribute.getValue();
            size += (attribute.getKey() + value.dataType()).getBytes(UTF_8).length;
            size += value.binaryValue() != null
                    ? value.binaryValue().asByteArray().length
                    : Objects.toString(value.stringValue(), "").getBytes(UTF_8).length;
        }
        return size;
    }

    static void checkCount(List<?> entries) {
        require(!entries.isEmpty(), "AWS.SimpleQueueService.EmptyBatchRequest", "A batch needs an entry.");
        require(
                entries.size() <= 10,
                "AWS.SimpleQueueService.TooManyEntriesInBatchRequest",
                "A batch has 1 to 10 entries, not " + entries.size());
    }

    static void require(boolean rule, String code, String message) {
        if (!rule) {
            throw StrictSqs.error(400, code, message);
        }
    }
}
