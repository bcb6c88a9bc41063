package io.chunk4j.spring.observe;

import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.TestQueue;
import java.util.List;

class SqsEndToEndTest extends EndToEndCases {

    private final TestQueue queue = standardQueue();

    @Override
    String transport() {
        return "sqs";
    }

    @Override
    String queueName() {
        return queue.name();
    }

    @Override
    List<Object> transportParts() {
        return List.of(SMALL_CHUNKS, "spring.cloud.aws.sqs.observation-enabled=true");
    }

    @Override
    void send(SqsApp app, String payload) {
        app.template().send(queue.name(), payload);
    }

    @Override
    void sendWithoutTheLastPart() {
        chop(LARGE, PARTS).subList(0, PARTS).forEach(queue::put);
    }

    @Override
    void sendDamaged() {
        String part = chop(LARGE, PARTS).get(1);
        queue.put(part.substring(0, part.length() - 1));
    }
}
