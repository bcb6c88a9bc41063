package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.MIB;
import static io.chunk4j.spring.support.Payloads.digest;
import static io.chunk4j.spring.support.Payloads.randomText;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.support.ChildJvm;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class BudgetTest extends SqsTestBase {

    @SqsTest
    void falseClaimsAreRefusedUnderASmallHeapAndTrafficGoesOn() {
        TestQueue queue = standardQueue("VisibilityTimeout=600");
        String sound = Forged.chunk(UUID.randomUUID(), 1, 2, "none", 4, 4, new byte[4]);
        byte[] bomb = Zstd.compress(new byte[200 * MIB], 1);
        List<String> forged = List.of(
                sound.replace(":1:2:", ":1:2147483648:"),
                sound.replace(":4:4:", ":107374182400:107374182400:"),
                Forged.chunk(UUID.randomUUID(), 0, 1, "zstd", 120 * MIB, bomb.length, bomb),
                Forged.chunk(UUID.randomUUID(), 0, 1, "zstd", MIB, bomb.length, bomb));
        forged.forEach(queue::put);
        queue.put("small");

        ChildJvm child = closeAfterwards(ChildConsumer.start(queue, "-Xmx128m"));

        child.awaitLines(ChildConsumer.REFUSED, forged.size());
        queue.awaitSize(forged.size());
        assertThat(child.lines(ChildConsumer.REFUSED).toString())
                .contains(
                        "2147483648 chunks",
                        "107374182400 bytes",
                        "-Xmx",
                        "does not inflate to its declared 1048576 bytes");
        assertThat(child.lines(ChildConsumer.CALL)).containsExactly(digest("small"));
        assertThat(child.isAlive()).isTrue();
    }

    @Test
    @Tag("soak")
    @Timeout(1200)
    void twoGibibytesOfUnfinishedPayloadsSpillAndCompleteUnder256Mebibytes() {
        int count = 256;
        TestQueue queue = standardQueue("VisibilityTimeout=120");
        ChildJvm child = closeAfterwards(
                ChildConsumer.start(queue, "-Xmx256m", "-XX:TieredStopAtLevel=4", "chunk4j.stitch.max-time=30m"));
        List<String> heads = new ArrayList<>();
        List<String> digests = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            String payload = randomText(i, 8 * MIB);
            List<String> chunks = chop(payload, 9);
            digests.add(digest(payload));
            heads.add(chunks.get(0));
            chunks.subList(1, 10).forEach(queue::put);
        }
        child.awaitLines(ChildConsumer.CHUNK, 9 * count);
        assertThat(child.lines(ChildConsumer.CALL)).isEmpty();

        heads.forEach(queue::put);

        child.awaitLines(ChildConsumer.CALL, count);
        queue.awaitEmpty();
        assertThat(child.lines(ChildConsumer.CALL)).containsExactlyInAnyOrderElementsOf(digests);
    }

    @SqsTest
    void tenHugePayloadsInOneReceiveAreDeliveredAFewAtATime() {
        TestQueue queue = standardQueue("VisibilityTimeout=60");
        byte[] payload = new byte[100 * MIB];
        Arrays.fill(payload, (byte) 'a');
        for (int i = 0; i < 10; i++) {
            List<Envelope> chunks = EnvelopeChopper.forText(MIB).chop(payload);
            assertThat(chunks).hasSize(1);
            queue.put(chunks.get(0).toText());
        }

        ChildJvm child = closeAfterwards(ChildConsumer.start(queue, "-Xmx1g", "-XX:TieredStopAtLevel=4"));

        child.awaitLines(ChildConsumer.CALL, 10);
        queue.awaitEmpty();
        assertThat(child.lines(ChildConsumer.CALL)).hasSize(10).containsOnly(digest(payload));
        assertThat(child.lines("RUNNING ")).isSubsetOf("1", "2");
    }

    @SqsTest
    void fullBudgetsCostEachPartOneMoreReceiveAndNeverDeadlock() {
        for (boolean fifo : List.of(false, true)) {
            TestQueue deadLetters = queue(fifo);
            TestQueue queue = queue(fifo, deadLetters.asDeadLetterQueue(3));
            Recorder listener = new Recorder();
            SqsApp app = listening(queue, listener, "chunk4j.stitch.max-memory=400KB", "chunk4j.stitch.max-disk=200KB");
            List<String> payloads = IntStream.range(0, 12)
                    .mapToObj(i -> randomText(i, 80 * KIB))
                    .toList();
            List<List<String>> chopped =
                    payloads.stream().map(payload -> chop(payload, 4)).toList();
            IntStream.rangeClosed(1, 4)
                    .forEach(index -> IntStream.range(0, 12)
                            .forEach(i -> queue.put(chopped.get(11 - i).get(index))));
            patiently()
                    .until(() ->
                            app.reported(TransportEvent.ChunkReceived.class).size() == 48);
            assertThat(app.runtime().localStore().diskUsed()).isBetween(1L, 200L * KIB);

            chopped.forEach(chunks -> queue.put(chunks.get(0), "g"));

            app.awaitNothingLeft(queue);
            assertThat(listener.digests()).containsExactlyInAnyOrderElementsOf(Recorder.digestsOf(payloads));
            assertThat(deadLetters.size()).isZero();
        }
    }

    @SqsTest
    void ratesPaceSendingAndReceiving() {
        TestQueue queue = standardQueue();
        String payload = randomText(1, 300 * KIB);
        Instant start = Instant.now();
        app(SMALL_CHUNKS, "chunk4j.send.max-bytes-per-second=100KB").template().send(queue.name(), payload);
        assertThat(Instant.now())
                .as("all but the first second's burst is paced")
                .isAfter(start.plusSeconds(2));

        Recorder listener = new Recorder();
        SqsApp app = listening(
                queue,
                listener,
                "chunk4j.receive.max-bytes-per-second=50KB",
                "chunk4j.stitch.max-memory=32MB",
                "concurrency=1");

        app.awaitNothingLeft(queue);
        assertThat(listener.digests()).containsExactly(digest(payload));
        assertThat(app.reported(TransportEvent.Stitched.class).get(0).time()).isGreaterThan(Duration.ofSeconds(3));
    }
}
