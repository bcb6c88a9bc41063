package io.chunk4j.spring.stream;

import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.MIB;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.awspring.cloud.sqs.annotation.SqsListener;
import io.awspring.cloud.sqs.listener.SqsHeaders;
import io.awspring.cloud.sqs.operations.SqsTemplate;
import io.chunk4j.ChunkException;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.BulkInput;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.ChunkedTemplate;
import io.chunk4j.spring.Transport;
import io.chunk4j.spring.rig.Calls;
import io.chunk4j.spring.rig.Link;
import io.chunk4j.spring.rig.Tampering;
import io.chunk4j.spring.sqs.Recorder;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.SqsTest;
import io.chunk4j.spring.sqs.SqsTestBase;
import io.chunk4j.spring.sqs.TestQueue;
import io.chunk4j.spring.support.Payloads;
import jakarta.jms.JMSException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.InputStreamSource;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.messaging.Message;
import org.springframework.messaging.handler.annotation.Header;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesResponse;

/** Streams on each transport, as chunks. */
@Execution(ExecutionMode.CONCURRENT)
class StreamTest extends SqsTestBase {
    /** Enough to be stitched on disk, in a few chunks. */
    private static final byte[] LARGE = Payloads.compressibleText(1, 5 * MIB).getBytes(UTF_8);

    private static final String SMALL_MESSAGES = "chunk4j.sqs.max-message-size=256KB";

    private final Calls calls = new Calls();

    private Link link(Link.Kind kind) {
        return closeAfterwards(new Link(kind));
    }

    /** Can be read once, and does not tell its length. */
    private static InputStreamSource once(byte[] bytes) {
        Iterator<InputStream> only =
                List.<InputStream>of(new ByteArrayInputStream(bytes)).iterator();
        return only::next;
    }

    @ParameterizedTest
    @EnumSource
    void aStreamListenerGetsTheBytesOfAnyMessage(Link.Kind kind) {
        Link link = link(kind);
        SqsApp app = link.start(new Calls.OfStream(calls));
        String text = "\"\u00e9\" " + Payloads.compressibleText(2, 5 * MIB);
        byte[] array = new byte[4 * MIB + 1];
        byte[] random = Payloads.randomBytes(3, 600 * KIB);

        for (byte[] bytes : List.of(new byte[0], new byte[] {-1, 0}, random, LARGE)) {
            link.stream(app, once(bytes));
        }
        List.of("small \u00e9", text, array).forEach(payload -> link.send(app, payload));

        assertThat(calls.await(7))
                .containsExactlyInAnyOrderElementsOf(
                        Calls.of(new byte[0], new byte[] {-1, 0}, random, LARGE, "small \u00e9", text, array));
        link.awaitNothingLeft();
    }

    static class Plain {
        final List<String> calls = new CopyOnWriteArrayList<>();

        @SqsListener("${queue}")
        void on(byte[] payload, @Header("name") String name) {
            calls.add(name + Payloads.digest(payload));
        }
    }

    @SqsTest
    void aPlainListenerGetsAFileAsAnArrayWithItsHeaders(@TempDir Path folder) throws IOException {
        Link link = link(Link.Kind.SQS);
        SqsApp app = link.start(Plain.class);

        app.bean(ChunkedTemplate.class)
                .send(
                        link.name,
                        new FileSystemResource(Files.write(folder.resolve("a file"), LARGE)),
                        Map.of("name", "scan"));

        link.awaitNothingLeft();
        assertThat(app.bean(Plain.class).calls).containsExactly("scan" + Payloads.digest(LARGE));
    }

    @ParameterizedTest
    @EnumSource(names = {"SQS", "CLASSIC"})
    void aSourceThatThrowsOrPassesALimitSendsNothing(Link.Kind kind, @TempDir Path folder) throws IOException {
        Link link = link(kind);
        SqsApp app = link.start("chunk4j.max-payload-size=20MB", "chunk4j.stitch.max-disk=6MB");
        InputStream broken = new SequenceInputStream(new ByteArrayInputStream(LARGE), new BulkInput() {
            @Override
            protected int readSome(byte[] into, int offset, int length) throws IOException {
                throw new IOException("Told to fail");
            }
        });
        Path file = Files.write(folder.resolve("file"), new byte[20 * MIB + 1]);

        assertThatThrownBy(() -> link.stream(app, () -> broken))
                .isInstanceOf(ChunkException.class)
                .hasMessageContaining("Told to fail");
        assertThatThrownBy(() -> link.stream(app, () -> Payloads.stream(1, Long.MAX_VALUE, true)))
                .isInstanceOf(PayloadTooLargeException.class)
                .hasMessageMatching(".* has \\d+ bytes, more than the 20971520 allowed by chunk4j.max-payload-size");
        assertThatThrownBy(() -> link.stream(app, () -> Payloads.stream(1, Long.MAX_VALUE, false)))
                .hasMessageMatching(".* has \\d+ bytes, more than the 6291456 allowed by chunk4j.stitch.max-disk");
        assertThatThrownBy(() -> app.bean(ChunkedTemplate.class).send(link.name, file))
                .hasMessageContaining("has 20971521 bytes");
        assertThatThrownBy(() -> app.bean(ChunkedTemplate.class).send(link.name, folder.resolve("absent")))
                .isInstanceOf(ChunkException.class)
                .hasMessageContaining("absent");

        assertThat(link.depth()).isZero();
        link.stream(app, () -> Payloads.stream(1, 5 * MIB, false));
        assertThat(link.depth()).as("the disk budget is free again").isGreaterThan(5);
    }

    @ParameterizedTest
    @EnumSource(names = {"SQS", "ARTEMIS"})
    void aDamagedLastChunkReachesNoListener(Link.Kind kind) throws JMSException {
        Link link = closeAfterwards(new Link(kind, 3, 1));
        link.stream(link.start(), () -> Payloads.stream(1, 4 * MIB + 1, false));
        link.rewrite(chunks -> chunks.stream()
                .map(chunk -> chunk.index() == chunk.payload().count() - 1 ? Tampering.flipped(chunk) : chunk)
                .toList());

        SqsApp consumer = link.start(new Calls.OfStream(calls));

        patiently().until(() -> link.deadLetters() > 0);
        assertThat(consumer.reported(TransportEvent.Corrupt.class).toString()).contains("fails its checksum");
        assertThat(calls.started()).isZero();
        patiently().until(() -> consumer.runtime().streamBudget().used() == 0);
    }

    /** Reads half and fails, and then reads half and returns. */
    static class Hasty {
        final List<InputStream> streams = new CopyOnWriteArrayList<>();
        final List<String> halves = new CopyOnWriteArrayList<>();

        @ChunkedListener("${queue}")
        void on(Message<InputStream> message) throws IOException {
            streams.add(message.getPayload());
            halves.add(Payloads.digest(message.getPayload().readNBytes(LARGE.length / 2)));
            if (halves.size() == 1) {
                if (message.getHeaders().containsKey(SqsHeaders.SQS_VISIBILITY_TIMEOUT_HEADER)) {
                    Recorder.timeOutSoon(message);
                }
                throw new IllegalStateException("Told to fail");
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void aListenerNeedNotReadToTheEndAndNoFileRemains(Link.Kind kind, @TempDir Path spill) {
        Link link = link(kind);
        SqsApp app = link.start(Hasty.class, SMALL_MESSAGES, "chunk4j.stitch.spill-directory=" + spill);

        link.stream(app, once(LARGE));

        link.awaitNothingLeft();
        byte[] half = Arrays.copyOf(LARGE, LARGE.length / 2);
        assertThat(app.bean(Hasty.class).halves).isEqualTo(Calls.of(half, half));
        assertThat(spill).isEmptyDirectory();
        for (InputStream kept : app.bean(Hasty.class).streams) {
            patiently()
                    .untilAsserted(() -> assertThatThrownBy(() -> kept.readNBytes(MIB))
                            .hasMessageContaining("only until its listener ends"));
        }
    }

    @SqsTest
    void aListenerThatOutlastsTheVisibilityTimeoutIsCalledOnce() {
        Link link = closeAfterwards(new Link(Link.Kind.SQS, 4, 1));
        Calls slow = new Calls(call -> patiently().during(Duration.ofSeconds(9)).until(() -> true));
        SqsApp app = link.start(new Calls.OfStream(slow));
        link.start(new Calls.OfStream(slow));

        link.stream(app, () -> new ByteArrayInputStream(new byte[5 * MIB]));

        link.awaitNothingLeft();
        assertThat(slow.started()).isOne();
    }

    @SqsTest
    void aQueuesLowerLimitIsLearntWithoutReadingTheSourceAgain() {
        Link link = link(Link.Kind.SQS);
        link.wire.limit(link.queue.url(), 256 * KIB);
        SqsApp sender = link.start();
        link.wire.interceptResponses((request, response) -> response instanceof GetQueueAttributesResponse queue
                ? queue.toBuilder()
                        .attributesWithStrings(Map.of("VisibilityTimeout", "120"))
                        .build()
                : response);

        link.stream(sender, once(LARGE));

        assertThat(link.wire.refusals()).isNotEmpty();
        link.start(new Calls.OfStream(calls));
        assertThat(calls.await(1)).isEqualTo(Calls.of((Object) LARGE));
        link.awaitNothingLeft();
    }

    @SqsTest
    void theTransportMustBeChosenWhenThereAreTwo() {
        Link jms = link(Link.Kind.CLASSIC);
        TestQueue queue = standardQueue();
        ChunkedTemplate template = jms.start(
                        "spring.cloud.aws.sqs.enabled=true", "chunk4j.destinations[whole].chop=false")
                .bean(ChunkedTemplate.class);

        assertThatThrownBy(() -> template.send(jms.name, once(LARGE))).hasMessageContaining("withTransport");
        assertThatThrownBy(() -> template.withTransport(Transport.JMS).send("whole", once(LARGE)))
                .hasMessageContaining("chop is false");
        template.withTransport(Transport.JMS).withGroup("g").send(jms.name, once(new byte[1]), Map.of("colour", "red"));
        template.withTransport(Transport.SQS).send(queue.name(), once(new byte[1]));

        assertThat(take(TestQueue.plainClient(), queue).body()).isEqualTo("\"AA==\"");
        assertThat(new JmsTemplate(jms.broker.plainFactory())
                        .receiveSelectedAndConvert(jms.name, "colour = 'red' AND JMSXGroupID = 'g'"))
                .isEqualTo(new byte[1]);
    }

    @SqsTest
    void smallAndLargeStreamsThatWaitBehindASlowOneInTheirGroupAreCalledOnce() {
        Link link = closeAfterwards(new Link(Link.Kind.FIFO, 4, 1));
        List<byte[]> payloads = List.of(new byte[1], new byte[MIB], new byte[2]);
        SqsApp sender = link.start();
        payloads.forEach(payload -> link.stream(sender, once(payload)));
        Calls slow = new Calls(call ->
                patiently().during(Duration.ofSeconds(call == 1 ? 7 : 0)).until(() -> true));

        link.start(new Calls.OfStream(slow));

        link.awaitNothingLeft();
        assertThat(slow.digests()).isEqualTo(Calls.of(payloads.toArray()));
    }

    static class Relay {
        final List<Throwable> refusals = new CopyOnWriteArrayList<>();

        @Autowired
        SqsTemplate sqs;

        @Autowired
        ChunkedTemplate streams;

        @ChunkedListener("${queue}")
        void on(InputStream payload, @Header("next") String next) {
            refusals.add(catchThrowable(() -> sqs.send(next, payload)));
            refusals.add(
                    catchThrowable(() -> streams.send(next, () -> payload, Map.of("contentType", "application/pdf"))));
        }
    }

    @SqsTest
    void aStreamThatCannotBePassedOnAsAskedThrows() {
        Link link = link(Link.Kind.SQS);
        TestQueue next = standardQueue();
        SqsApp app = link.start(Relay.class);

        app.bean(ChunkedTemplate.class).send(link.name, once(new byte[1]), Map.of("next", next.name()));

        link.awaitNothingLeft();
        assertThat(app.bean(Relay.class).refusals)
                .satisfiesExactly(
                        refusal -> assertThat(refusal).hasStackTraceContaining("Pass it on with ChunkedTemplate"),
                        refusal -> assertThat(refusal).hasMessageContaining("contentType"));
        assertThat(next.size()).isZero();
    }
}
