package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.budget.Budget;
import io.chunk4j.spring.JmsChunking;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import io.chunk4j.spring.support.Payloads;
import jakarta.jms.Connection;
import jakarta.jms.JMSException;
import jakarta.jms.MessageConsumer;
import jakarta.jms.Session;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jms.core.JmsMessagingTemplate;

/** Nothing that is sound waits for ever. */
class JmsProgressTest {

    @ParameterizedTest
    @EnumSource
    void aClientThatNoSelectorCanNameDoesNotBlockAFairQueue(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(
                broker, Inbox.class, "queue=" + queue, "chunk4j.destinations[" + queue + "].fairness.header=client")) {
            // Artemis rewrites the first in a selector, and ActiveMQ Classic cannot send a selector as long as the
            // second.
            for (String client : List.of("PERSISTENT", "x".repeat(70_000), "ordinary")) {
                app.bean(JmsMessagingTemplate.class).convertAndSend(queue, new byte[1], Map.of("client", client));
            }

            eventually()
                    .atMost(Duration.ofSeconds(20))
                    .until(() -> app.bean(Inbox.class).calls.size() == 3);
            broker.awaitDrained(queue);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aSelectorKeepsItsProvidersPrefix(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, "spring.jms.template.receive-timeout=20s")) {
            byte[] payload = Payloads.randomBytes(1, 60 * KIB);
            app.bean(JmsMessagingTemplate.class).convertAndSend(queue, payload, Map.of("age", "42"));

            assertThat(app.template().receiveSelectedAndConvert(queue, "convert_string_expressions:age > 18"))
                    .isEqualTo(payload);
        }
    }

    @Test
    void aLatePartIsStitchedWhileAStoreThatItDoesNotNeedIsDown() throws JMSException {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        String staging = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, JmsApp.newSharedStore(), Inbox.class, "queue=" + queue)) {
            JdbcClient.create(app.bean(DataSource.class))
                    .sql("ALTER TABLE chunk4j_chunk RENAME TO away")
                    .update();
            String sent = app.send(staging, 1, 60 * KIB);
            broker.awaitDepth(staging, 5);
            broker.move(staging, queue, (chunk, session) -> {
                if (!chunk.propertyExists("chunk4j_part")) {
                    return List.of(chunk);
                }
                session.createProducer(session.createQueue(staging)).send(chunk);
                return List.of();
            });
            eventually()
                    .during(Duration.ofMillis(500))
                    .until(() -> !app.runtime().reporter().pending().isEmpty());

            broker.awaitDepth(staging, 4);
            broker.move(staging, queue);

            eventually()
                    .atMost(Duration.ofSeconds(20))
                    .until(() -> app.bean(Inbox.class).calls.equals(List.of(sent)));
            broker.awaitDrained(queue);
        }
    }

    @Test
    void anArtemisSubscriptionNamedInTheTopicKeepsItsChunksInTheSharedStore() throws JMSException {
        JmsBroker broker = Vendor.ARTEMIS.shared();
        String topic = JmsBroker.newName("topic");
        String subscription = JmsBroker.newName("subscription");
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, JmsApp.newSharedStore(), "spring.jms.pub-sub-domain=true");
                Connection connection =
                        app.bean(JmsChunking.class).wrap(broker.plainFactory()).createConnection()) {
            List<MessageConsumer> competing = new ArrayList<>();
            for (int i = 0; i < 2; i++) {
                Session session = connection.createSession();
                competing.add(session.createConsumer(session.createTopic(topic + "::" + subscription)));
            }
            connection.start();
            String sent = app.send(topic, 1, 100 * KIB);

            List<String> received = new ArrayList<>();
            eventually().atMost(Duration.ofSeconds(20)).untilAsserted(() -> {
                for (MessageConsumer consumer : competing) {
                    jakarta.jms.Message message = consumer.receive(50);
                    if (message != null) {
                        received.add(Payloads.digest(message.getBody(byte[].class)));
                    }
                }
                assertThat(received).containsExactly(sent);
            });
            broker.awaitDepth(subscription, 0);
        }
    }

    @Test
    void aPayloadThatNeedsTheWholeHeapIsNotOvertakenForEver() {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, "chunk4j.stitch.max-memory=64KB")) {
            Budget budget = app.runtime().deliveryBudget();
            String sent = app.send(queue, 1, 60 * KIB);
            Deque<Budget.Reservation> calls = new ArrayDeque<>(List.of(budget.tryReserve(1)));
            CompletableFuture<Object> received =
                    CompletableFuture.supplyAsync(() -> app.template().receiveAndConvert(queue));
            try {
                // Overlapping listener calls: each ends when the next has begun, or has waited for too long.
                eventually().atMost(Duration.ofSeconds(20)).until(() -> {
                    Budget.Reservation next = budget.reserve(1, Duration.ofMillis(400));
                    calls.forEach(Budget.Reservation::close);
                    calls.clear();
                    Optional.ofNullable(next).ifPresent(calls::add);
                    return received.isDone();
                });
            } finally {
                calls.forEach(Budget.Reservation::close);
            }

            assertThat(Payloads.digest((byte[]) received.join())).isEqualTo(sent);
        }
    }
}
