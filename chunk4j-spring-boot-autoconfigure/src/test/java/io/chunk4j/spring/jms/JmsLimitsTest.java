package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.jms.JmsBroker.deadLetters;
import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import io.chunk4j.spring.support.ChildJvm;
import io.chunk4j.spring.support.Payloads;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jms.core.JmsMessagingTemplate;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.messaging.handler.annotation.Header;

class JmsLimitsTest {

    @Test
    void headsThatLieAboutTheirSizeAreRefusedUnderASmallHeap() {
        JmsBroker broker = Vendor.ARTEMIS.shared();
        String queue = broker.newQueue();
        byte[] bomb =
                EnvelopeChopper.forBytes(MIB).chop(new byte[200 * MIB]).get(0).toBytes();
        List<byte[]> lies = List.of(
                bomb,
                forged(bomb, 26, Integer.MIN_VALUE),
                forged(bomb, 30, Integer.MAX_VALUE - 100),
                forged(bomb, 30, MIB));
        try (ChildJvm child = JmsChild.start(broker, "-Xmx128m", "queue=" + queue);
                JmsApp sender = new JmsApp(broker, SMALL_CHUNKS)) {
            String id = Envelope.fromBytes(bomb).payload().id().toString();
            lies.forEach(lie -> sender.bean(JmsMessagingTemplate.class)
                    .convertAndSend(queue, lie, Map.of("chunk4j_id", id, "chunk4j_body", "bytes")));
            String sound = sender.send(queue, 1, 100 * KIB);

            child.awaitLine("received ");
            broker.awaitDepth(deadLetters(queue), lies.size());
            assertThat(child.lines("received ")).containsExactly(sound);
            assertThat(child.output())
                    .contains("chunk4j.max-payload-size", "claims 2147483648 chunks")
                    .doesNotContain("fails its checksum");
            assertThat(child.isAlive()).isTrue();
        }
    }

    /** Changes one number in a chunk's header, and makes its checksum right again. */
    private static byte[] forged(byte[] chunk, int offset, int value) {
        byte[] forged = chunk.clone();
        ByteBuffer.wrap(forged).putInt(offset, value);
        CRC32C crc = new CRC32C();
        crc.update(forged, 0, 42);
        crc.update(forged, 46, forged.length - 46);
        ByteBuffer.wrap(forged).putInt(42, (int) crc.getValue());
        return forged;
    }

    @Test
    void tenHugePayloadsOfOneChunkEachAreDeliveredAFewAtATime() {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        try (ChildJvm child =
                        JmsChild.start(broker, "-Xmx1g", "queue=" + queue, "spring.jms.listener.min-concurrency=10");
                JmsApp sender = new JmsApp(broker)) {
            String staging = broker.newQueue();
            byte[] payload = new byte[100 * MIB];
            sender.template().convertAndSend(staging, payload);
            broker.awaitDepth(staging, 1);
            child.awaitLine("ready");
            eventually().until(() -> broker.consumers(queue) == 10);
            JmsBroker.unchecked(() -> {
                broker.move(staging, queue, (head, session) -> Collections.nCopies(10, head));
                return null;
            });

            child.awaitLines("received ", 10);
            assertThat(child.lines("received ")).containsOnly(JmsChild.fingerprint(payload));
            assertThat(child.lines("running ")).isSubsetOf("1", "2");
            broker.awaitDrained(queue);
        }
    }

    static class Asking {
        private final JmsTemplate template;
        final List<Object> answers = new CopyOnWriteArrayList<>();

        Asking(JmsTemplate template) {
            this.template = template;
        }

        @ChunkedListener("${queue}")
        void receive(byte[] payload, @Header("next") String next) {
            answers.add(template.receiveAndConvert(next));
        }
    }

    @Test
    void aListenerThatReceivesAnotherPayloadDoesNotWaitForItsOwnHeap() {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        String next = broker.newQueue();
        try (JmsApp app =
                new JmsApp(broker, SMALL_CHUNKS, "chunk4j.stitch.max-memory=64KB", Asking.class, "queue=" + queue)) {
            app.send(next, 1, 100 * KIB);
            app.bean(JmsMessagingTemplate.class).convertAndSend(queue, new byte[100 * KIB], Map.of("next", next));

            eventually()
                    .untilAsserted(() -> assertThat(app.bean(Asking.class).answers)
                            .containsExactly((Object) Payloads.randomBytes(1, 100 * KIB)));
            broker.awaitDrained(queue);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"send", "receive"})
    void aRateHoldsChunksBack(String side) {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(
                broker,
                SMALL_CHUNKS,
                "chunk4j." + side + ".max-bytes-per-second=100KB",
                Inbox.class,
                "queue=" + queue)) {
            long start = System.nanoTime();
            String sent = app.send(queue, 1, 200 * KIB);

            assertThat(app.bean(Inbox.class).await(1)).containsExactly(sent);
            // The first second's worth is a burst.
            assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofMillis(950));
        }
    }
}
