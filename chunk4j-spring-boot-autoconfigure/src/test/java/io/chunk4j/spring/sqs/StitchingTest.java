package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.sqs.Recorder.digestsOf;
import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.randomText;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.support.Payloads;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.EnvelopeChopper;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;

class StitchingTest extends SqsTestBase {

    @SqsTest
    void chunksInAnyOrderDuplicatedAndInterleavedGiveOneCallEach() {
        TestQueue queue = standardQueue();
        wire.intercept(request -> request instanceof ReceiveMessageRequest receive
                ? receive.toBuilder().maxNumberOfMessages(1).build()
                : request);
        List<String> payloads =
                IntStream.range(0, 6).mapToObj(i -> randomText(i, 2000)).toList();
        List<String> first = chop(payloads.get(0), 2);
        IntStream.of(0, 0, 2, 1, 1).mapToObj(first::get).forEach(queue::put);
        List<String> others = new ArrayList<>();
        payloads.stream().skip(1).map(payload -> chop(payload, 4)).forEach(chunks -> {
            others.addAll(chunks);
            others.addAll(chunks);
        });
        Collections.shuffle(others, new Random(7));
        others.forEach(queue::put);
        Recorder listener = new Recorder();

        SqsApp app = listening(queue, listener);
        app.awaitNothingLeft(queue);
        first.forEach(queue::put);
        app.awaitNothingLeft(queue);

        assertThat(listener.digests()).containsExactlyInAnyOrderElementsOf(digestsOf(payloads));
    }

    @SqsTest
    void aPayloadWithFarMoreChunksThanTheContainerTakesAtOnceCompletes() {
        TestQueue queue = standardQueue();
        Recorder listener = new Recorder();
        SqsApp app = listening(queue, listener, SMALL_CHUNKS, "concurrency=1");
        String payload = randomText(1, 900 * KIB);

        app.template().send(queue.name(), payload);

        app.awaitNothingLeft(queue);
        assertThat(listener.digests()).isEqualTo(digestsOf(payload));
        assertThat(wire.requests(SendMessageRequest.class)).hasSizeGreaterThan(100);
    }

    @SqsTest
    void heldChunksOutlastTheirVisibilityTimeoutWithoutBeingDeadLettered() {
        TestQueue deadLetters = standardQueue();
        TestQueue queue = standardQueue("VisibilityTimeout=2", deadLetters.asDeadLetterQueue(3));
        String payload = randomText(1, 4000);
        List<String> chunks = chop(payload, 4);
        Recorder listener = new Recorder();
        SqsApp app = listening(queue, listener);
        chunks.subList(0, 4).forEach(queue::put);

        patiently().during(Duration.ofSeconds(9)).until(() -> deadLetters.size() == 0 && queue.size() == 4);
        queue.put(chunks.get(4));

        app.awaitNothingLeft(queue);
        assertThat(listener.digests()).isEqualTo(digestsOf(payload));
        assertThat(deadLetters.size()).isZero();
    }

    @SqsTest
    void aListenerThatThrowsOnceGetsTheWholePayloadAgain() {
        for (boolean fifo : List.of(false, true)) {
            TestQueue queue = queue(fifo, "VisibilityTimeout=3");
            AtomicBoolean failed = new AtomicBoolean();
            Recorder listener = new Recorder(message -> {
                if (!failed.getAndSet(true)) {
                    throw new IllegalStateException("Fails once");
                }
            });
            SqsApp app = listening(queue, listener, SMALL_CHUNKS);
            String payload = randomText(1, 40 * KIB);

            app.template().send(queue.name(), payload);

            app.awaitNothingLeft(queue);
            assertThat(listener.digests()).hasSizeGreaterThanOrEqualTo(2).containsOnly(Payloads.digest(payload));
        }
    }

    @SqsTest
    void aPayloadGoesToTheDeadLetterQueueTogetherAndComesBackWhole() {
        TestQueue deadLetters = standardQueue();
        TestQueue queue = standardQueue("VisibilityTimeout=600", deadLetters.asDeadLetterQueue(2));
        AtomicBoolean broken = new AtomicBoolean(true);
        Recorder listener = new Recorder(message -> {
            if (broken.get()) {
                Recorder.timeOutSoon(message);
                throw new IllegalStateException("Always fails");
            }
        });
        SqsApp app = listening(queue, listener, SMALL_CHUNKS);
        String payload = randomText(1, 35 * KIB);
        app.template().send(to -> to.queue(queue.name()).payload(payload).header("tenant", "a"));
        deadLetters.awaitSize(6);
        app.awaitNothingLeft(queue);

        broken.set(false);
        deadLetters.redriveTo(queue);

        listener.awaitCalls(3);
        app.awaitNothingLeft(queue);
        assertThat(listener.digests()).hasSize(3).containsOnly(Payloads.digest(payload));
        assertThat(listener.calls())
                .allMatch(call -> "a".equals(call.getHeaders().get("tenant")));
        assertThat(deadLetters.size()).isZero();
    }

    @SqsTest
    void anUnfinishedPayloadIsReportedWithItsMissingIndexesAndNeverDeleted() {
        TestQueue deadLetters = standardQueue();
        TestQueue queue = standardQueue(deadLetters.asDeadLetterQueue(1));
        List<String> headless = chop(randomText(1, 3000), 3);
        List<String> partless = chop(randomText(2, 3000), 3);
        Stream.of(headless.get(1), headless.get(2), headless.get(3), partless.get(0), partless.get(2), "small")
                .forEach(queue::put);
        Recorder listener = new Recorder();

        SqsApp app = listening(queue, listener, "chunk4j.stitch.max-time=3s", "chunk4j.stitch.abandon-after=3s");

        deadLetters.awaitSize(5);
        app.awaitNothingLeft(queue);
        assertThat(listener.digests()).isEqualTo(digestsOf("small"));
        assertThat(app.reported(TransportEvent.GivenUp.class))
                .extracting(givenUp -> givenUp.cause() + " " + givenUp.missingIndexes())
                .containsExactlyInAnyOrder("TIMED_OUT [0]", "TIMED_OUT [1, 3]");
        assertThat(wire.requests(DeleteMessageBatchRequest.class).stream().flatMap(batch -> batch.entries().stream()))
                .as("the small message, and the notes that asked for the missing parts")
                .hasSize(1 + app.reported(TransportEvent.NoteSent.class).size());
    }

    @SqsTest
    void damagedChunksAreLeftForTheDeadLetterQueueAndTheRestIsDelivered() {
        TestQueue deadLetters = standardQueue();
        TestQueue queue = standardQueue("VisibilityTimeout=600", deadLetters.asDeadLetterQueue(1));
        String single = EnvelopeChopper.forText(4096)
                .withCompression(Compression.NONE)
                .chop("a payload".getBytes(UTF_8))
                .get(0)
                .toText();
        String good = randomText(1, 2000);
        List<String> damaged = List.of(
                single.replace("a payload", "a pAyload"),
                single.substring(0, single.length() - 2),
                single.substring(0, 30),
                single.replace("chunk4j:1:", "chunk4j:9:"),
                single.replace("chunk4j:", "chunk5j:"),
                single.replace(":0:1:none:9:9:", ":0:2147483648:none:9:9:"),
                single.replace(":none:9:9:", ":zstd:107374182400:9:"));
        chop(good, 2).forEach(queue::put);
        damaged.forEach(queue::put);
        UUID id = UUID.randomUUID();
        queue.put(Forged.chunk(id, 0, 2, "none", 4, 4, "".getBytes(UTF_8)));
        queue.put(Forged.chunk(id, 1, 3, "none", 4, 4, "data".getBytes(UTF_8)));
        queue.put(Forged.chunk(UUID.randomUUID(), 0, 1, "none", 4, 4, "data".getBytes(UTF_8)));
        queue.put("small");
        Recorder listener = new Recorder();

        Receipts receipts = new Receipts();

        SqsApp app = listening(queue, listener, receipts, "chunk4j.stitch.max-time=4s");

        listener.awaitCalls(2);
        patiently().until(() -> queue.size() + deadLetters.size() == damaged.size() + 3);
        patiently().until(() -> {
            receipts.timeOut(queue);
            return deadLetters.size() == damaged.size() + 3;
        });
        app.awaitNothingLeft(queue);
        assertThat(listener.digests()).containsExactlyInAnyOrderElementsOf(digestsOf(good, "small"));
        assertThat(app.reported(TransportEvent.Corrupt.class).toString())
                .contains(
                        "changed or cut",
                        "header is damaged",
                        "format version 9",
                        "2147483648 chunks",
                        "107374182400 bytes",
                        "contradicts",
                        "checksum after stitching")
                .doesNotContain("pAyload");
    }
}
