package io.chunk4j.spring.cluster;

import io.chunk4j.spring.jms.JmsBroker;
import io.chunk4j.spring.sqs.TestQueue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.springframework.jms.core.JmsTemplate;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;

/** A queue for each lane, and its dead-letter queue. */
final class Queues implements AutoCloseable {

    /** The receives after which any lane dead-letters a message. docs/reliability.md gives the reasoning. */
    static final int MAX_RECEIVE_COUNT = 10;

    private final JmsBroker broker;
    private final Map<Lane, String> names = new EnumMap<>(Lane.class);
    private final Map<Lane, TestQueue> sqs = new EnumMap<>(Lane.class);
    private final Map<Lane, TestQueue> sqsDeadLetters = new EnumMap<>(Lane.class);
    private final Map<Lane, List<Optional<Integer>>> takenDeadLetters = new EnumMap<>(Lane.class);

    Queues(List<Lane> lanes, JmsBroker broker, int visibilitySeconds) {
        this.broker = broker;
        for (Lane lane : lanes) {
            if (lane.isJms()) {
                names.put(lane, broker.newQueue());
                continue;
            }
            TestQueue deadLetters = TestQueue.create(lane.ordered, "VisibilityTimeout=600");
            TestQueue queue = TestQueue.create(
                    lane.ordered,
                    "VisibilityTimeout=" + visibilitySeconds,
                    deadLetters.asDeadLetterQueue(MAX_RECEIVE_COUNT));
            sqsDeadLetters.put(lane, deadLetters);
            sqs.put(lane, queue);
            names.put(lane, queue.name());
        }
    }

    Map<Lane, String> names() {
        return names;
    }

    /** Counts a lane's messages, with those in flight. */
    long size(Lane lane) {
        return lane.isJms() ? broker.depth(names.get(lane)) : sqs.get(lane).size();
    }

    void awaitEmptySqsQueues() {
        sqs.values().forEach(TestQueue::awaitEmpty);
    }

    /** Returns the parcel's number of each message that was dead-lettered. A part has none. */
    List<Optional<Integer>> deadLetters(Lane lane) {
        return lane.isJms() ? browseJms(lane) : takeFromSqs(lane);
    }

    private List<Optional<Integer>> browseJms(Lane lane) {
        return new JmsTemplate(broker.plainFactory())
                .browse(JmsBroker.deadLetters(names.get(lane)), (session, browser) -> {
                    List<Optional<Integer>> numbers = new ArrayList<>();
                    for (Object message : Collections.list((Enumeration<?>) browser.getEnumeration())) {
                        numbers.add(Optional.ofNullable(((jakarta.jms.Message) message).getStringProperty("number"))
                                .map(Integer::valueOf));
                    }
                    return numbers;
                });
    }

    private List<Optional<Integer>> takeFromSqs(Lane lane) {
        List<Optional<Integer>> numbers = takenDeadLetters.computeIfAbsent(lane, absent -> new ArrayList<>());
        drain(
                sqsDeadLetters.get(lane),
                message -> numbers.add(
                        Optional.ofNullable(message.messageAttributes().get("number"))
                                .map(MessageAttributeValue::stringValue)
                                .map(Integer::valueOf)));
        return numbers;
    }

    /** Empties the SQS queues, which must have no consumer, and describes each message by its header and attributes. */
    List<String> drainAndDescribe() {
        List<String> lines = new ArrayList<>();
        sqs.forEach((lane, queue) -> drain(
                queue,
                message -> lines.add("%s %.56s, received %s times, %s"
                        .formatted(
                                lane,
                                message.body(),
                                message.attributesAsStrings().get("ApproximateReceiveCount"),
                                message.messageAttributes().entrySet().stream()
                                        .filter(entry -> entry.getKey().matches("number|chunk4j.*"))
                                        .map(entry -> entry.getKey() + "="
                                                + entry.getValue().stringValue())
                                        .toList()))));
        Collections.sort(lines);
        return lines;
    }

    /** SQS cannot browse, so the messages are deleted. */
    private static void drain(TestQueue queue, Consumer<Message> reader) {
        while (queue.size() > 0) {
            TestQueue.plainClient()
                    .receiveMessage(receive -> receive.queueUrl(queue.url())
                            .maxNumberOfMessages(10)
                            .waitTimeSeconds(1)
                            .messageAttributeNames("All")
                            .messageSystemAttributeNamesWithStrings("All"))
                    .messages()
                    .forEach(message -> {
                        reader.accept(message);
                        TestQueue.plainClient()
                                .deleteMessage(
                                        delete -> delete.queueUrl(queue.url()).receiptHandle(message.receiptHandle()));
                    });
        }
    }

    @Override
    public void close() {
        sqs.values().forEach(TestQueue::delete);
        sqsDeadLetters.values().forEach(TestQueue::delete);
    }
}
