package io.chunk4j.spring.cluster;

import io.chunk4j.spring.jms.JmsBroker;
import io.chunk4j.spring.sqs.TestQueue;
import jakarta.jms.Message;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.jms.core.JmsTemplate;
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
                        numbers.add(Optional.ofNullable(((Message) message).getStringProperty("number"))
                                .map(Integer::valueOf));
                    }
                    return numbers;
                });
    }

    /** SQS cannot browse, so the messages are deleted and remembered. */
    private List<Optional<Integer>> takeFromSqs(Lane lane) {
        List<Optional<Integer>> numbers = takenDeadLetters.computeIfAbsent(lane, absent -> new ArrayList<>());
        TestQueue queue = sqsDeadLetters.get(lane);
        while (queue.size() > 0) {
            TestQueue.plainClient()
                    .receiveMessage(receive -> receive.queueUrl(queue.url())
                            .maxNumberOfMessages(10)
                            .messageAttributeNames("number"))
                    .messages()
                    .forEach(message -> {
                        numbers.add(
                                Optional.ofNullable(message.messageAttributes().get("number"))
                                        .map(MessageAttributeValue::stringValue)
                                        .map(Integer::valueOf));
                        TestQueue.plainClient()
                                .deleteMessage(
                                        delete -> delete.queueUrl(queue.url()).receiptHandle(message.receiptHandle()));
                    });
        }
        return numbers;
    }

    @Override
    public void close() {
        sqs.values().forEach(TestQueue::delete);
        sqsDeadLetters.values().forEach(TestQueue::delete);
    }
}
