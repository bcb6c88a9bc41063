package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.jms.JmsBroker.DELIVERIES;
import static io.chunk4j.spring.jms.JmsBroker.deadLetters;
import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.internal.SetupException;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.JmsChunking;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import io.chunk4j.spring.support.ChildJvm;
import io.chunk4j.spring.support.Payloads;
import jakarta.jms.InvalidSelectorException;
import jakarta.jms.JMSException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.jms.core.JmsTemplate;

@ExtendWith(OutputCaptureExtension.class)
class JmsStoreTest {

    private static final String IN_STORE = "chunk4j.jms.stitch-in=store";

    @ParameterizedTest
    @EnumSource
    void bothSubscribersOfATopicGetEveryPayloadWithoutASharedStore(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String topic = JmsBroker.newName("topic");
        List<String> subscriber = List.of(SMALL_CHUNKS, "queue=" + topic, "spring.jms.pub-sub-domain=true");
        try (JmsApp first = new JmsApp(broker, subscriber, Inbox.class, "failures=1");
                JmsApp second = new JmsApp(broker, subscriber, Inbox.class)) {
            eventually().until(() -> broker.subscribers(topic) == 2);
            List<String> sent = IntStream.range(0, 8)
                    .parallel()
                    .mapToObj(seed -> first.send(topic, seed, 100 * KIB))
                    .toList();

            assertThat(second.bean(Inbox.class).await(8)).containsExactlyInAnyOrderElementsOf(sent);
            assertThat(first.bean(Inbox.class).await(9)).hasSize(9).hasSameElementsAs(sent);
            assertThat(first.reported(TransportEvent.Sent.class))
                    .allMatch(chopped -> chopped.payload().count() > 2);
            assertThat(first.runtime().reporter().pending()).isEmpty();
        }
    }

    @ParameterizedTest
    @EnumSource
    void aDurableSubscriptionSurvivesACrashOrAsksForAStore(Vendor vendor, CapturedOutput log, @TempDir Path directory) {
        JmsBroker broker = vendor.shared();
        String topic = JmsBroker.newName("topic");
        List<String> durable = List.of(
                "queue=" + topic,
                "spring.jms.pub-sub-domain=true",
                "spring.jms.subscription-durable=true",
                "spring.jms.client-id=" + topic);
        assertThatThrownBy(() -> new JmsApp(broker, durable, Inbox.class))
                .isInstanceOf(SetupException.class)
                .hasMessageContainingAll("needs a shared store", "chunk4j.store.type");

        List<String> store = List.of(
                "chunk4j.store.type=jdbc",
                "chunk4j.store.jdbc.initialize-schema=always",
                "spring.datasource.url=jdbc:h2:file:" + directory.resolve("store") + ";WRITE_DELAY=0");
        String[] child = Stream.of(durable, store, List.of("hang=true"))
                .flatMap(List::stream)
                .toArray(String[]::new);
        String sent;
        try (ChildJvm crashing = JmsChild.start(broker, child);
                JmsApp sender = new JmsApp(broker, SMALL_CHUNKS, "spring.jms.pub-sub-domain=true")) {
            crashing.awaitLine("ready");
            eventually().until(() -> broker.subscribers(topic) == 1);
            sent = sender.send(topic, 1, 200 * KIB);
            crashing.awaitLine("received ");
        }
        eventually().until(() -> broker.subscribers(topic) == 0);
        try (JmsApp restarted = new JmsApp(broker, durable, store, JmsChild.Listener.class)) {
            eventually()
                    .untilAsserted(() -> assertThat(restarted.reported(TransportEvent.Stitched.class))
                            .hasSize(1));
            eventually().untilAsserted(() -> assertThat(log).contains("received " + sent));
            assertThat(restarted.reported(TransportEvent.ChunkReceived.class)).hasSize(1);
            restarted.awaitEmptyStore();
        }
    }

    @ParameterizedTest
    @EnumSource
    void instancesThatShareAStoreDeliverEachPayloadOnce(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        Object[] instance = {
            broker,
            SMALL_CHUNKS,
            IN_STORE,
            JmsApp.newSharedStore(),
            Inbox.class,
            "queue=" + queue,
            "spring.jms.listener.min-concurrency=3"
        };
        try (JmsApp first = new JmsApp(instance);
                JmsApp second = new JmsApp(instance)) {
            eventually().until(() -> broker.consumers(queue) == 6);
            List<String> sent = IntStream.range(0, 40)
                    .mapToObj(seed -> first.send(queue, seed, 40 * KIB))
                    .toList();

            broker.awaitDrained(queue);
            assertThat(Stream.of(first, second).flatMap(app -> app.bean(Inbox.class).calls.stream()))
                    .containsExactlyInAnyOrderElementsOf(sent);
            first.awaitEmptyStore();
            eventually()
                    .untilAsserted(() ->
                            assertThat(first.runtime().reporter().pending()).isEmpty());
        }
    }

    @ParameterizedTest
    @EnumSource
    void anExclusiveQueueIsStitchedInTheStoreAndSurvivesTheDeadLetterQueue(Vendor vendor) throws JMSException {
        JmsBroker broker = vendor.shared();
        String queue = broker.newExclusiveQueue();
        try (JmsApp app = new JmsApp(
                broker,
                SMALL_CHUNKS,
                IN_STORE,
                JmsApp.newSharedStore(),
                Inbox.class,
                "queue=" + queue,
                "failures=" + DELIVERIES)) {
            String sent = app.send(queue, 1, 100 * KIB);
            broker.awaitDepth(deadLetters(queue), 1);
            broker.move(deadLetters(queue), queue);

            assertThat(app.bean(Inbox.class).await(DELIVERIES + 1)).containsOnly(sent);
            broker.awaitDrained(queue);
            app.awaitEmptyStore();
        }
    }

    @Test
    void aSubscriberFreesAPayloadThatIsNoLongerRedelivered() {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String topic = JmsBroker.newName("topic");
        try (JmsApp app = new JmsApp(
                broker,
                SMALL_CHUNKS,
                Inbox.class,
                "queue=" + topic,
                "spring.jms.pub-sub-domain=true",
                "failures=100",
                "chunk4j.stitch.max-time=2s")) {
            eventually().until(() -> broker.subscribers(topic) == 1);
            app.send(topic, 1, 60 * KIB);

            eventually()
                    .untilAsserted(() -> assertThat(app.reported(TransportEvent.GivenUp.class))
                            .hasSize(1));
            assertThat(app.runtime().deliveryBudget().used()).isZero();
        }
    }

    @Test
    void noChunkIsAcknowledgedWhileTheStoreIsDown() throws JMSException {
        JmsBroker broker = Vendor.ARTEMIS.shared();
        String queue = broker.newQueue();
        String staging = broker.newQueue();
        try (JmsApp app =
                new JmsApp(broker, SMALL_CHUNKS, IN_STORE, JmsApp.newSharedStore(), Inbox.class, "queue=" + queue)) {
            app.setStoreDown(true);

            String sent = app.send(staging, 1, 60 * KIB);
            broker.moveParts(staging, queue, 5);
            eventually()
                    .during(Duration.ofSeconds(1))
                    .until(() -> broker.depth(queue) == 4
                            && !app.runtime().reporter().pending().isEmpty());
            app.setStoreDown(false);
            broker.awaitDrained(queue);
            broker.move(staging, queue);

            assertThat(app.bean(Inbox.class).await(1)).containsExactly(sent);
            broker.awaitDrained(queue);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aProviderWithoutSelectorsUsesTheStoreOrNamesIt(boolean hasStore, CapturedOutput log) {
        JmsBroker broker = Vendor.ARTEMIS.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, hasStore ? JmsApp.newSharedStore() : List.of())) {
            JmsTemplate template = new JmsTemplate(app.bean(JmsChunking.class)
                    .wrap(Faults.around(broker.plainFactory(), (method, arguments) -> {
                        if (method.equals("createConsumer") && arguments.length > 1 && arguments[1] != null) {
                            throw new InvalidSelectorException("Selectors are not supported");
                        }
                    })));
            template.setReceiveTimeout(30_000);
            String large = app.send(queue, 1, 60 * KIB);
            String small = app.send(queue, 2, 10);

            if (hasStore) {
                assertThat(Payloads.digest((byte[]) template.receiveAndConvert(queue)))
                        .isEqualTo(large);
            }
            assertThat(Payloads.digest((byte[]) template.receiveAndConvert(queue)))
                    .isEqualTo(small);
            broker.awaitDepth(deadLetters(queue), hasStore ? 0 : 5);
            assertThat(log.getAll().contains("need a shared store, because its provider has no message selectors"))
                    .isEqualTo(!hasStore);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aPayloadBeyondThePagingWindowCompletesWithAStoreOrNamesTheSettingAndMovesOn(
            boolean hasStore, CapturedOutput log, @TempDir Path directory) {
        try (ArtemisBroker broker = (ArtemisBroker) Vendor.ARTEMIS.start(directory)) {
            String queue = broker.newPagingQueue(MIB);
            try (JmsApp app = new JmsApp(
                    broker,
                    "chunk4j.jms.max-message-size=64KB",
                    "chunk4j.jms.part-timeout=1s",
                    Inbox.class,
                    "queue=" + queue,
                    hasStore ? JmsApp.newSharedStore() : List.of())) {
                String large = app.send(queue, 1, 3 * MIB);
                assertThat(broker.isPaging(queue)).isTrue();
                String next = app.send(queue, 2, 200 * KIB);

                broker.awaitDepth(queue, 0);
                int chunks =
                        app.reported(TransportEvent.Sent.class).get(0).payload().count();
                assertThat(app.bean(Inbox.class).calls).isEqualTo(hasStore ? List.of(large, next) : List.of(next));
                broker.awaitDepth(deadLetters(queue), hasStore ? 0 : chunks);
                assertThat(log).contains("max-read-page-bytes", "chunk4j.store.type");
                if (hasStore) {
                    app.awaitEmptyStore();
                }
            }
        }
    }

    @Test
    void aPayloadThatStaysIncompleteInTheStoreIsReportedAndCompletesLater() throws JMSException {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        String staging = broker.newQueue();
        try (JmsApp app = new JmsApp(
                broker,
                SMALL_CHUNKS,
                IN_STORE,
                JmsApp.newSharedStore(),
                Inbox.class,
                "queue=" + queue,
                "chunk4j.stitch.max-time=500ms")) {
            String sent = app.send(staging, 1, 60 * KIB);
            broker.moveParts(staging, queue, 5);
            eventually()
                    .untilAsserted(() -> assertThat(app.reported(TransportEvent.GivenUp.class))
                            .anyMatch(givenUp -> givenUp.missingIndexes().equals(List.of(0))));

            broker.move(staging, queue);
            assertThat(app.bean(Inbox.class).await(1)).containsExactly(sent);
            app.awaitEmptyStore();
        }
    }
}
