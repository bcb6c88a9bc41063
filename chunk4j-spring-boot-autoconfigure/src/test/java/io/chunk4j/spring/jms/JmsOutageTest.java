package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.jms.JmsBroker.unchecked;
import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.jms.JmsBroker.Vendor;
import jakarta.jms.JMSException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What waits, and what does not, while the shared store is down. */
class JmsOutageTest {

    @ParameterizedTest
    @CsvSource({"CLASSIC,true", "ARTEMIS,true", "CLASSIC,false", "ARTEMIS,false"})
    void aLoneConsumerGetsEverythingInOrder(Vendor vendor, boolean subscription) {
        JmsBroker broker = vendor.shared();
        String name = subscription ? JmsBroker.newName("topic") : broker.newExclusiveQueue();
        List<String> durable = List.of("spring.jms.subscription-durable=true", "spring.jms.client-id=" + name);
        String domain = "spring.jms.pub-sub-domain=" + subscription;
        try (JmsApp sender = new JmsApp(broker, SMALL_CHUNKS, domain);
                JmsApp app = new JmsApp(
                        broker,
                        domain,
                        JmsApp.newSharedStore(),
                        Inbox.class,
                        "queue=" + name,
                        "failures=1",
                        subscription ? durable : "chunk4j.jms.stitch-in=store")) {
            eventually().until(() -> (subscription ? broker.subscribers(name) : broker.consumers(name)) == 1);
            app.setStoreDown(true);

            List<String> sent = IntStream.range(0, 4)
                    .mapToObj(seed -> sender.send(name, seed, seed % 2 == 0 ? 60 * KIB : 10))
                    .toList();

            assertThat(app.bean(Inbox.class).await(5))
                    .containsExactly(sent.get(0), sent.get(0), sent.get(1), sent.get(2), sent.get(3));
        }
    }

    @ParameterizedTest
    @EnumSource
    void smallMessagesPassChunksThatNeedTheStore(Vendor vendor) throws JMSException {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        String staging = broker.newQueue();
        try (JmsApp app = new JmsApp(
                broker,
                SMALL_CHUNKS,
                "chunk4j.jms.stitch-in=store",
                JmsApp.newSharedStore(),
                Inbox.class,
                "queue=" + queue)) {
            app.setStoreDown(true);
            String large = app.send(staging, 1, 60 * KIB);
            broker.moveParts(staging, queue, 5);

            passesAndCompletes(broker, app, queue, large, () -> {
                broker.move(staging, queue);
                return null;
            });
        }
    }

    @ParameterizedTest
    @EnumSource
    void smallMessagesPassAHeadWhosePartsMayBeInTheStore(Vendor vendor) throws JMSException {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        String staging = broker.newQueue();
        String parts = broker.newQueue();
        try (JmsApp app = new JmsApp(
                broker,
                SMALL_CHUNKS,
                "chunk4j.jms.part-timeout=1s",
                JmsApp.newSharedStore(),
                Inbox.class,
                "queue=" + queue)) {
            app.setStoreDown(true);
            String large = app.send(staging, 1, 60 * KIB);
            broker.moveParts(staging, parts, 5);
            broker.move(staging, queue);

            passesAndCompletes(broker, app, queue, large, () -> {
                broker.move(parts, queue);
                return null;
            });
        }
    }

    /** More small messages pass than the chunks have deliveries. */
    private static void passesAndCompletes(
            JmsBroker broker, JmsApp app, String queue, String large, Callable<?> sendTheRest) {
        Inbox inbox = app.bean(Inbox.class);
        for (int i = 1; i <= JmsBroker.DELIVERIES + 1; i++) {
            String small = app.send(queue, i, 10);
            assertThat(inbox.await(i)).endsWith(small);
        }
        unchecked(sendTheRest);
        app.setStoreDown(false);

        assertThat(inbox.await(JmsBroker.DELIVERIES + 2))
                .hasSize(JmsBroker.DELIVERIES + 2)
                .endsWith(large);
        broker.awaitDrained(queue);
    }
}
