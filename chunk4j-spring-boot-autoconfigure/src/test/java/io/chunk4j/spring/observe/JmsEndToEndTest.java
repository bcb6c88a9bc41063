package io.chunk4j.spring.observe;

import io.chunk4j.spring.autoconfigure.ChunkJmsAutoConfiguration;
import io.chunk4j.spring.jms.JmsApp;
import io.chunk4j.spring.jms.JmsBroker;
import io.chunk4j.spring.sqs.SqsApp;
import jakarta.jms.BytesMessage;
import jakarta.jms.JMSException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.boot.activemq.autoconfigure.ActiveMQAutoConfiguration;
import org.springframework.boot.jms.autoconfigure.JmsAutoConfiguration;
import org.springframework.jms.core.JmsTemplate;

class JmsEndToEndTest extends EndToEndCases {

    private static final String SMALL_JMS_CHUNKS = "chunk4j.jms.max-message-size=8KB";

    private final JmsBroker broker = JmsBroker.Vendor.CLASSIC.shared();
    private final String queue = broker.newQueue();

    @Override
    String transport() {
        return "jms";
    }

    @Override
    String queueName() {
        return queue;
    }

    @Override
    List<Object> transportParts() {
        List<Object> parts = new ArrayList<>(broker.properties());
        parts.addAll(List.of(
                SMALL_JMS_CHUNKS,
                "chunk4j.sqs.enabled=false",
                ActiveMQAutoConfiguration.class,
                JmsAutoConfiguration.class,
                ChunkJmsAutoConfiguration.class));
        return parts;
    }

    @Override
    void send(SqsApp app, String payload) {
        app.bean(JmsTemplate.class).convertAndSend(queue, payload);
    }

    /** Returns a new queue with the chunks of the large payload on it. */
    private String chopped() {
        String staging = broker.newQueue();
        try (JmsApp sender = new JmsApp(broker, SMALL_JMS_CHUNKS)) {
            sender.template().convertAndSend(staging, LARGE);
        }
        return staging;
    }

    @Override
    void sendWithoutTheLastPart() throws JMSException {
        String staging = chopped();
        AtomicLong left = new AtomicLong(broker.depth(staging));
        broker.move(staging, queue, (chunk, session) -> left.decrementAndGet() > 0 ? List.of(chunk) : List.of());
    }

    @Override
    void sendDamaged() throws JMSException {
        broker.move(chopped(), queue, (chunk, session) -> {
            byte[] body = chunk.getBody(byte[].class);
            body[body.length - 1] ^= 1;
            chunk.clearBody();
            ((BytesMessage) chunk).writeBytes(body);
            return List.of(chunk);
        });
    }
}
