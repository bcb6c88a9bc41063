package io.chunk4j.spring.sqs;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;

/** A queue on the server, seen without the starter. */
public record TestQueue(String name, String url) {

    private static final class Plain {
        static final SqsClient CLIENT =
                SqsBackend.configure(SqsClient.builder()).build();
    }

    /** Returns a client that neither chops nor checks. */
    public static SqsClient plainClient() {
        return Plain.CLIENT;
    }

    /** Creates a queue with a new name. Attributes are given as "Name=value". */
    public static TestQueue create(boolean fifo, String... attributes) {
        String name = "q" + UUID.randomUUID() + (fifo ? ".fifo" : "");
        Map<String, String> values = new HashMap<>(fifo ? Map.of("FifoQueue", "true") : Map.of());
        Arrays.stream(attributes)
                .map(attribute -> attribute.split("=", 2))
                .forEach(pair -> values.put(pair[0], pair[1]));
        QueueState.of(name).learn(Map.of("VisibilityTimeout", values.getOrDefault("VisibilityTimeout", "30")));
        return new TestQueue(
                name,
                plainClient()
                        .createQueue(queue -> queue.queueName(name).attributesWithStrings(values))
                        .queueUrl());
    }

    public boolean isFifo() {
        return name.endsWith(".fifo");
    }

    public String arn() {
        return attribute(QueueAttributeName.QUEUE_ARN);
    }

    /** Returns the attribute that makes this another queue's dead-letter queue. */
    public String asDeadLetterQueue(int maxReceiveCount) {
        return "RedrivePolicy={\"deadLetterTargetArn\":\"" + arn() + "\",\"maxReceiveCount\":\"" + maxReceiveCount
                + "\"}";
    }

    /** Returns how many messages it has, visible or not. */
    public int size() {
        Map<String, String> all = attributes();
        return Stream.of("", "NotVisible", "Delayed")
                .mapToInt(kind -> Integer.parseInt(all.get("ApproximateNumberOfMessages" + kind)))
                .sum();
    }

    public int inFlight() {
        return Integer.parseInt(attribute(QueueAttributeName.APPROXIMATE_NUMBER_OF_MESSAGES_NOT_VISIBLE));
    }

    public void awaitSize(int size) {
        Awaitility.await("size of " + name)
                .atMost(Duration.ofSeconds(90))
                .untilAsserted(() -> assertThat(size()).isEqualTo(size));
    }

    public void awaitEmpty() {
        awaitSize(0);
    }

    /** Has the server time a message out on this queue, which must be empty. Every shorter timeout that was running is then over. */
    public void awaitTimeOut(int seconds) {
        put("timer");
        for (int receives = 0; receives < 2; ) {
            receives += plainClient()
                    .receiveMessage(receive ->
                            receive.queueUrl(url).visibilityTimeout(seconds).waitTimeSeconds(1))
                    .messages()
                    .size();
        }
    }

    /** Sends a body as it is; on a FIFO queue, in a group of its own. */
    public void put(String body) {
        put(body, UUID.randomUUID().toString());
    }

    public void put(String body, String fifoGroup) {
        plainClient()
                .sendMessage(send -> send.queueUrl(url)
                        .messageBody(body)
                        .messageGroupId(isFifo() ? fifoGroup : null)
                        .messageDeduplicationId(isFifo() ? UUID.randomUUID().toString() : null));
    }

    /** Moves every message to another queue: by a real move task on LocalStack, and one by one on ElasticMQ. */
    public void redriveTo(TestQueue target) {
        if (SqsBackend.isLocalStack()) {
            plainClient().startMessageMoveTask(task -> task.sourceArn(arn()).destinationArn(target.arn()));
            awaitEmpty();
        }
        while (size() > 0) {
            for (Message message : plainClient()
                    .receiveMessage(receive -> receive.queueUrl(url)
                            .maxNumberOfMessages(10)
                            .messageAttributeNames("All")
                            .messageSystemAttributeNamesWithStrings("All"))
                    .messages()) {
                plainClient()
                        .sendMessage(send -> send.queueUrl(target.url)
                                .messageBody(message.body())
                                .messageAttributes(message.messageAttributes())
                                .messageGroupId(message.attributesAsStrings().get("MessageGroupId"))
                                .messageDeduplicationId(isFifo() ? message.messageId() : null));
                plainClient().deleteMessage(delete -> delete.queueUrl(url).receiptHandle(message.receiptHandle()));
            }
        }
    }

    public void delete() {
        plainClient().deleteQueue(queue -> queue.queueUrl(url));
    }

    private String attribute(QueueAttributeName attribute) {
        return attributes().get(attribute.toString());
    }

    private Map<String, String> attributes() {
        return plainClient()
                .getQueueAttributes(queue -> queue.queueUrl(url).attributeNames(QueueAttributeName.ALL))
                .attributesAsStrings();
    }
}
