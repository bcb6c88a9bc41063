package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.jms.JmsBroker.DELIVERIES;
import static io.chunk4j.spring.jms.JmsBroker.deadLetters;
import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import io.chunk4j.spring.support.Payloads;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.JMSException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.messaginghub.pooled.jms.JmsPoolConnectionFactory;
import org.springframework.jms.connection.CachingConnectionFactory;

class JmsDeliveryTest {

    @Test
    void aPayloadThatTheBrokerRefusesArrivesWithTheStarter() {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        try (JmsApp without = new JmsApp(broker, "chunk4j.enabled=false")) {
            assertThatThrownBy(() -> without.send(queue, 1, 5 * MIB)).hasStackTraceContaining("MaxFrameSizeExceeded");
        }
        try (JmsApp app = new JmsApp(broker, Inbox.class, "queue=" + queue)) {
            String sent = app.send(queue, 1, 5 * MIB);

            assertThat(app.bean(Inbox.class).await(1)).containsExactly(sent);
            broker.awaitDrained(queue);
        }
    }

    @ParameterizedTest
    @EnumSource
    void threeInstancesDeliverABacklogFromFourProducersOnceEach(Vendor vendor) throws JMSException {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        // The first instance to start may prefetch all that is there, so half of the backlog comes once all listen.
        String staging = broker.newQueue();
        List<String> sent = new CopyOnWriteArrayList<>();
        ExecutorService producers = Executors.newFixedThreadPool(4);
        try (JmsApp sender = new JmsApp(broker, SMALL_CHUNKS)) {
            IntConsumer send =
                    seed -> sent.add(sender.send(seed < 60 ? queue : staging, seed, seed % 3 == 0 ? KIB : 150 * KIB));
            CompletableFuture.allOf(IntStream.range(0, 120)
                            .mapToObj(seed -> CompletableFuture.runAsync(() -> send.accept(seed), producers))
                            .toArray(CompletableFuture<?>[]::new))
                    .join();
            Object[] consumer = {broker, Inbox.class, "queue=" + queue, "spring.jms.listener.min-concurrency=2"};
            try (JmsApp first = new JmsApp(consumer);
                    JmsApp second = new JmsApp(consumer);
                    JmsApp third = new JmsApp(consumer)) {
                broker.awaitDrained(queue);
                eventually().until(() -> broker.consumers(queue) == 6);
                broker.move(staging, queue);
                broker.awaitDrained(queue);

                List<List<String>> calls = Stream.of(first, second, third)
                        .map(app -> app.bean(Inbox.class).calls)
                        .toList();

                assertThat(calls).noneMatch(List::isEmpty);
                assertThat(calls.stream().flatMap(List::stream)).containsExactlyInAnyOrderElementsOf(sent);
            }
        } finally {
            producers.shutdown();
        }
    }

    @ParameterizedTest
    @CsvSource({"CLASSIC,true", "ARTEMIS,true", "CLASSIC,false", "ARTEMIS,false"})
    void aPayloadIsRedeliveredWholeWhenTheListenerThrows(Vendor vendor, boolean transacted) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(
                broker,
                SMALL_CHUNKS,
                Inbox.class,
                "queue=" + queue,
                "failures=2",
                "spring.jms.listener.session.transacted=" + transacted)) {
            String sent = app.send(queue, 2, 200 * KIB);

            app.bean(Inbox.class).await(3);
            broker.awaitDrained(queue);
            assertThat(app.bean(Inbox.class).calls).containsExactly(sent, sent, sent);
            eventually().until(() -> app.runtime().deliveryBudget().used() == 0 && broker.consumers(queue) == 1);
        }
    }

    @ParameterizedTest
    @CsvSource({"CLASSIC,true", "ARTEMIS,true", "CLASSIC,false", "ARTEMIS,false"})
    void allChunksAreDeadLetteredTogetherAndDeliveredWhenMovedBack(Vendor vendor, boolean transacted)
            throws JMSException {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(
                broker,
                SMALL_CHUNKS,
                Inbox.class,
                "queue=" + queue,
                "failures=" + DELIVERIES,
                "spring.jms.listener.session.transacted=" + transacted)) {
            String sent = app.send(queue, 3, 200 * KIB);
            int chunks =
                    app.reported(TransportEvent.Sent.class).get(0).payload().count();

            broker.awaitDepth(deadLetters(queue), chunks);
            broker.awaitDepth(queue, 0);
            assertThat(app.bean(Inbox.class).calls).hasSize(DELIVERIES);

            broker.move(deadLetters(queue), queue);
            assertThat(app.bean(Inbox.class).await(DELIVERIES + 1)).containsOnly(sent);
            broker.awaitDrained(queue);
        }
    }

    @ParameterizedTest
    @EnumSource
    void theMessageBehindAFailingOneIsNotDeadLetteredWithoutATransaction(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        String next;
        try (JmsApp sender = new JmsApp(broker)) {
            sender.send(queue, 1, 10);
            next = sender.send(queue, 2, 10);
        }
        try (JmsApp app = new JmsApp(
                broker,
                Inbox.class,
                "queue=" + queue,
                "failures=" + DELIVERIES,
                "spring.jms.listener.session.transacted=false")) {
            assertThat(app.bean(Inbox.class).await(DELIVERIES + 1)).endsWith(next);
            broker.awaitDepth(deadLetters(queue), 1);
        }
    }

    @ParameterizedTest
    @CsvSource({"CLASSIC,&jms.prefetchPolicy.queuePrefetch=1", "ARTEMIS,?consumerWindowSize=0"})
    void payloadsCompleteWithoutPrefetching(Vendor vendor, String option) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        List<String> properties = broker.properties().stream()
                .map(property -> property.contains("broker-url") ? property + option : property)
                .toList();
        try (JmsApp app = new JmsApp(
                properties,
                "chunk4j.jms.max-message-size=256KB",
                Inbox.class,
                "queue=" + queue,
                "spring.jms.listener.min-concurrency=2")) {
            List<String> sent = IntStream.range(0, 4)
                    .mapToObj(seed -> app.send(queue, seed, 2 * MIB))
                    .toList();

            assertThat(app.bean(Inbox.class).await(4)).containsExactlyInAnyOrderElementsOf(sent);
            broker.awaitDrained(queue);
        }
    }

    @ParameterizedTest
    @CsvSource({"CLASSIC,true", "ARTEMIS,true", "CLASSIC,false", "ARTEMIS,false"})
    void aLoneConsumerCompletesAPayloadOfMoreChunksThanTheBrokerLoadsAtOnce(Vendor vendor, boolean transacted) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(
                broker, "chunk4j.jms.max-message-size=2KB", "spring.jms.template.session.transacted=" + transacted)) {
            String sent = app.send(queue, 1, 1400 * KIB);
            assertThat(app.reported(TransportEvent.Sent.class).get(0).payload().count())
                    .isGreaterThan(1000);

            assertThat(Payloads.digest((byte[]) app.template().receiveAndConvert(queue)))
                    .isEqualTo(sent);
            assertThat(app.reported(TransportEvent.GivenUp.class)).isEmpty();
            broker.awaitDrained(queue);
        }
    }

    @ParameterizedTest
    @EnumSource
    void payloadsOfFiveHundredChunksComplete(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        List<String> sent;
        try (JmsApp sender = new JmsApp(broker, "chunk4j.jms.max-message-size=4KB")) {
            sent = IntStream.range(0, 3)
                    .mapToObj(seed -> sender.send(queue, seed, 1700 * KIB))
                    .toList();
        }
        assertThat(broker.depth(queue)).isGreaterThan(1500);
        try (JmsApp app = new JmsApp(broker, Inbox.class, "queue=" + queue, "spring.jms.listener.min-concurrency=3")) {
            assertThat(app.bean(Inbox.class).await(3)).containsExactlyInAnyOrderElementsOf(sent);
            broker.awaitDrained(queue);
        }
    }

    @ParameterizedTest
    @CsvSource({"CLASSIC,true", "ARTEMIS,true", "CLASSIC,false", "ARTEMIS,false"})
    void cachedAndPooledFactoriesLeakNoConsumerOrSession(Vendor vendor, boolean pooled) {
        try (JmsBroker broker = vendor.start(null);
                JmsApp app = new JmsApp(
                        broker,
                        Inbox.class,
                        "queue=" + broker.createQueue("pushed"),
                        "chunk4j.jms.max-message-size=2KB",
                        "spring.jms.cache.consumers=true",
                        "spring.activemq.pool.enabled=" + pooled,
                        "spring.artemis.pool.enabled=" + pooled)) {
            assertThat(app.bean(ConnectionFactory.class))
                    .isInstanceOf(pooled ? JmsPoolConnectionFactory.class : CachingConnectionFactory.class);
            String pulled = broker.createQueue("pulled");
            for (int seed = 0; seed < 900; seed++) {
                app.send("pushed", seed, 2 * KIB);
            }
            for (int seed = 0; seed < 100; seed++) {
                String sent = app.send(pulled, seed, 2 * KIB);
                assertThat(Payloads.digest((byte[]) app.template().receiveAndConvert(pulled)))
                        .isEqualTo(sent);
            }
            assertThat(app.bean(Inbox.class).await(900)).doesNotHaveDuplicates();
            broker.awaitDrained("pushed");
            broker.awaitDrained(pulled);

            eventually().untilAsserted(() -> {
                assertThat(broker.consumers("pushed")).isOne();
                assertThat(broker.consumers(pulled)).isLessThanOrEqualTo(1);
                assertThat(broker.sessions()).isBetween(1, 10);
                assertThat(app.runtime().deliveryBudget().used()).isZero();
            });
        }
    }
}
