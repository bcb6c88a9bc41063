package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.jms.JmsBroker.deadLetters;
import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.JmsChunking;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import io.chunk4j.spring.support.Payloads;
import jakarta.jms.BytesMessage;
import jakarta.jms.Connection;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.Session;
import jakarta.jms.TransactionRolledBackException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.jms.core.JmsMessagingTemplate;

@ExtendWith(OutputCaptureExtension.class)
class JmsDamageTest {

    private static final List<String> IMPATIENT =
            List.of(SMALL_CHUNKS, "chunk4j.jms.part-timeout=1s", "chunk4j.jms.orphan-timeout=1s");

    enum Damage {
        FLIPPED_PART(2, "fails its checksum"),
        CUT_HEAD(0, "do not begin with a chunk4j header"),
        MISSING_PART(2, "lacks chunks [2]"),
        MISSING_HEAD(0, "lacks chunk 0");

        final int index;
        final String cause;

        Damage(int index, String cause) {
            this.index = index;
            this.cause = cause;
        }

        List<Message> apply(Message chunk, Session session) throws JMSException {
            if (Objects.requireNonNullElse((Integer) chunk.getObjectProperty("chunk4j_part"), 0) != index) {
                return List.of(chunk);
            }
            byte[] body = chunk.getBody(byte[].class);
            body[body.length - 1] ^= 1;
            chunk.clearBody();
            ((BytesMessage) chunk).writeBytes(body, 0, this == CUT_HEAD ? 10 : body.length);
            return name().startsWith("MISSING") ? List.of() : List.of(chunk);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aDamagedOrIncompleteGroupIsDeadLetteredAndTheQueueMovesOn(Vendor vendor, CapturedOutput log)
            throws JMSException {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        String staging = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, IMPATIENT, Inbox.class, "queue=" + queue)) {
            List<String> sound = new ArrayList<>();
            int chunks = 0;
            for (Damage damage : Damage.values()) {
                app.send(staging, 1, 60 * KIB);
                broker.awaitDepth(staging, 5);
                broker.move(staging, queue, damage::apply);
                chunks += damage.name().startsWith("MISSING") ? 4 : 5;
                sound.add(app.send(queue, chunks, 60 * KIB));
            }

            broker.awaitDepth(deadLetters(queue), chunks);
            broker.awaitDepth(queue, 0);
            assertThat(app.bean(Inbox.class).calls).containsExactlyInAnyOrderElementsOf(sound);
            assertThat(log)
                    .contains(Stream.of(Damage.values())
                            .map(damage -> damage.cause)
                            .toList());
            assertThat(app.reported(TransportEvent.GivenUp.class))
                    .anyMatch(givenUp -> givenUp.missingIndexes().equals(List.of(2)));
            assertThat(app.runtime().reporter().pending()).isEmpty();
            assertThat(app.runtime().deliveryBudget().used()).isZero();
        }
    }

    @ParameterizedTest
    @EnumSource
    void chunksInAnyOrderAndDuplicatedPartsGiveOneCall(Vendor vendor) throws JMSException {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        String staging = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, Inbox.class, "queue=" + queue)) {
            String sent = app.send(staging, 1, 60 * KIB);
            broker.awaitDepth(staging, 5);
            List<Message> held = new ArrayList<>();
            broker.move(staging, queue, (chunk, session) -> {
                held.add(chunk);
                return held.size() < 5
                        ? List.of()
                        : Stream.of(4, 2, 2, 0, 3, 1).map(held::get).toList();
            });

            assertThat(app.bean(Inbox.class).await(1)).containsExactly(sent);
            broker.awaitDrained(queue);
            assertThat(app.reported(TransportEvent.Duplicate.class)).hasSize(1);
        }
    }

    @ParameterizedTest
    @EnumSource
    void anIncompletePayloadIsListedAndSurvivesAnAutomaticallyAcknowledgingReceiver(Vendor vendor) throws JMSException {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        String staging = broker.newQueue();
        String late = broker.newQueue();
        String sent;
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, "chunk4j.jms.part-timeout=10m")) {
            sent = app.send(staging, 1, 60 * KIB);
            broker.awaitDepth(staging, 5);
            broker.move(staging, queue, (chunk, session) -> {
                if (!Integer.valueOf(3).equals(chunk.getObjectProperty("chunk4j_part"))) {
                    return List.of(chunk);
                }
                session.createProducer(session.createQueue(late)).send(chunk);
                return List.of();
            });
            try (Connection connection =
                    app.bean(JmsChunking.class).wrap(broker.plainFactory()).createConnection()) {
                Session session = connection.createSession();
                MessageConsumer consumer = session.createConsumer(session.createQueue(queue));
                connection.start();
                CompletableFuture<Message> received =
                        CompletableFuture.supplyAsync(() -> JmsBroker.unchecked(consumer::receive));
                eventually()
                        .untilAsserted(() -> assertThat(app.runtime().reporter().pending())
                                .singleElement()
                                .satisfies(pending ->
                                        assertThat(pending.missingIndexes()).containsExactly(3)));

                connection.stop();
                assertThat(received).succeedsWithin(Duration.ofSeconds(30)).isNull();
            }
            broker.move(late, queue);
            assertThat(Payloads.digest((byte[]) app.template().receiveAndConvert(queue)))
                    .isEqualTo(sent);
            broker.awaitDrained(queue);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aSoundMessageBehindADamagedOneLosesNoDeliveriesWithoutATransaction(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker)) {
            app.bean(JmsMessagingTemplate.class).convertAndSend(queue, "damaged", Map.of("chunk4j_id", "none"));
            app.template().convertAndSend(queue, "sound");

            assertThat(app.template().receiveAndConvert(queue)).isEqualTo("sound");
            eventually().until(() -> {
                app.template().setReceiveTimeout(100);
                return app.template().receive(queue) == null && broker.depth(queue) == 0;
            });
            broker.awaitDepth(deadLetters(queue), 1);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aDamagedChunkCannotBeCommittedWithTheCallersOtherWork(Vendor vendor) throws JMSException {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker);
                Connection connection =
                        app.bean(JmsChunking.class).wrap(broker.plainFactory()).createConnection()) {
            app.template().convertAndSend(queue, "sound");
            app.bean(JmsMessagingTemplate.class)
                    .convertAndSend(queue, "forged", Map.of("chunk4j_id", "x' OR 'a' = 'a"));
            Session session = connection.createSession(Session.SESSION_TRANSACTED);
            MessageConsumer consumer = session.createConsumer(session.createQueue(queue));
            connection.start();

            assertThat(consumer.receive(30_000).getBody(String.class)).isEqualTo("sound");
            assertThatThrownBy(() -> consumer.receive(30_000)).hasCauseInstanceOf(CorruptChunkException.class);
            assertThatThrownBy(session::commit).isInstanceOf(TransactionRolledBackException.class);
            assertThat(broker.depth(queue)).isEqualTo(2);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aForgedIdStaysTextAndTakesNoOtherPayloadsParts(Vendor vendor, CapturedOutput log) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, IMPATIENT, "spring.jms.template.receive-timeout=200ms")) {
            String sent = app.send(queue, 1, 60 * KIB);
            String id = "x' OR chunk4j_part > 0 OR 'a\nFORGED LINE' = 'b";
            app.bean(JmsMessagingTemplate.class)
                    .convertAndSend(queue, "forged", Map.of("chunk4j_id", id, "chunk4j_part", 1, "forged", true));

            eventually()
                    .until(() -> app.template().receiveSelected(queue, "forged = TRUE") == null
                            && broker.depth(deadLetters(queue)) > 0);
            app.template().setReceiveTimeout(30_000);
            assertThat(Payloads.digest((byte[]) app.template().receiveAndConvert(queue)))
                    .isEqualTo(sent);
            assertThat(broker.depth(deadLetters(queue))).isOne();
            assertThat(log).contains("Payload " + Texts.quote(id) + " has parts");
        }
    }

    @ParameterizedTest
    @EnumSource
    void chunksCanBeMovedOneByOneWhereStitchingIsOff(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        String parked = broker.newQueue();
        try (JmsApp app = new JmsApp(
                broker,
                SMALL_CHUNKS,
                Inbox.class,
                "queue=" + queue,
                "chunk4j.destinations[" + parked + "].stitch-in=none")) {
            String sent = app.send(parked, 1, 60 * KIB);
            for (int i = 0; i < 5; i++) {
                Message chunk = app.template().receive(parked);
                app.template().send(queue, session -> chunk);
            }

            assertThat(app.bean(Inbox.class).await(1)).containsExactly(sent);
            broker.awaitDrained(queue);
        }
    }
}
