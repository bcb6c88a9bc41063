package io.chunk4j.spring.bucket;

import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.MIB;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.format.ObjectRef;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.autoconfigure.ChunkObservabilityAutoConfiguration;
import io.chunk4j.spring.rig.Calls;
import io.chunk4j.spring.rig.Link;
import io.chunk4j.spring.rig.Logs;
import io.chunk4j.spring.rig.S3Server;
import io.chunk4j.spring.rig.Stores;
import io.chunk4j.spring.rig.TestBucket;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.SqsBackend;
import io.chunk4j.spring.sqs.SqsTest;
import io.chunk4j.spring.sqs.SqsTestBase;
import io.chunk4j.spring.sqs.TestQueue;
import io.chunk4j.spring.support.Payloads;
import io.chunk4j.sqs.ChunkedSqs;
import io.chunk4j.sqs.SqsOffload;
import io.chunk4j.wire.Envelope;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import software.amazon.awssdk.core.SdkRequest;
import software.amazon.awssdk.services.s3.model.GetObjectRequest;
import software.amazon.awssdk.services.s3.model.PutObjectRequest;
import software.amazon.awssdk.services.s3.model.UploadPartRequest;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesResponse;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;
import software.amazon.awssdk.services.sqs.model.SqsException;

/** A bucket beside SQS. Each object is deleted after its message, and only then. */
@Tag("s3")
@Execution(ExecutionMode.CONCURRENT)
class BucketTest extends SqsTestBase {
    private static final String LARGE = Payloads.randomText(1, 1100 * KIB);
    /** Enough for two pieces. */
    private static final int HUGE = 17 * MIB;

    private final TestBucket bucket = closeAfterwards(new TestBucket());
    private final Calls calls = new Calls();

    private Link link(Link.Kind kind, int visibility, int receives) {
        return closeAfterwards(new Link(kind, visibility, receives));
    }

    @ParameterizedTest
    @EnumSource(names = {"SQS", "FIFO"})
    void onlyWhatStaysLargeBecomesAnObject(Link.Kind kind) {
        Link link = link(kind, 120, 1);
        SqsApp sender = link.start(bucket.parts());
        String fits = Payloads.randomText(2, 900 * KIB);
        String shrinks = Payloads.compressibleText(3, 1200 * KIB);
        link.send(sender, fits);
        link.send(sender, shrinks);
        assertThat(bucket.wire.requests(SdkRequest.class)).isEmpty();

        link.send(sender, LARGE);

        assertThat(link.wire.requests(SendMessageRequest.class))
                .extracting(SendMessageRequest::messageBody)
                .satisfiesExactly(
                        body -> assertThat(body.equals(fits)).isTrue(),
                        body -> assertThat(body.substring(0, 10)).isEqualTo("chunk4j:1:"),
                        body -> assertThat(body).startsWith("chunk4j:2:").hasSizeLessThan(300));
        assertThat(bucket.keys()).singleElement().asString().startsWith("chunk4j/");
        link.start(bucket.parts(), new Calls.OfText(calls));
        assertThat(calls.await(3)).containsExactlyInAnyOrderElementsOf(Calls.of(fits, shrinks, LARGE));
        link.awaitNothingLeft();
        bucket.awaitEmpty();
    }

    @SqsTest
    void aDestinationCanHaveItsOwnBucketPrefixAndThreshold() {
        TestBucket other = closeAfterwards(new TestBucket());
        Link link = link(Link.Kind.SQS, 120, 1);
        TestQueue without = standardQueue();
        String own = "chunk4j.destinations[" + link.name + "].offload.";
        List<String> overrides = List.of(
                own + "bucket=" + other.name,
                own + "prefix=own/",
                own + "threshold=1KB",
                "chunk4j.destinations[" + without.name() + "].offload.bucket=");
        SqsApp sender = link.start(bucket.parts(), overrides);
        String shrinks = Payloads.compressibleText(3, 1200 * KIB);

        link.send(sender, shrinks);
        sender.template().send(without.name(), LARGE);

        assertThat(bucket.keys()).isEmpty();
        assertThat(without.size()).isEqualTo(3);
        assertThat(other.read(other.keys().get(0)).length).isLessThan(400 * KIB);
        assertThat(other.keys().get(0)).startsWith("own/");
        link.start(bucket.parts(), overrides, new Calls.OfText(calls));
        assertThat(calls.await(1)).isEqualTo(Calls.of(shrinks));
        other.awaitEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aProgramWithoutSpringMovesALargeObjectInPiecesWithEitherClient(boolean async) {
        TestQueue queue = standardQueue("VisibilityTimeout=120");
        SqsOffload offload = async
                ? SqsOffload.to(closeAfterwards(bucket.asyncClient()), bucket.name)
                : SqsOffload.to(closeAfterwards(bucket.client()), bucket.name);
        SqsClient plain =
                closeAfterwards(SqsBackend.configure(SqsClient.builder(), wire).build());
        ChunkedSqs chunked = closeAfterwards(
                ChunkedSqs.builder().offload(offload.withPrefix("big/")).build());
        SqsClient sqs = chunked.wrap(plain);

        for (String payload : List.of(LARGE, Payloads.randomText(2, HUGE))) {
            sqs.sendMessage(send -> send.queueUrl(queue.url()).messageBody(payload));
            assertThat(Payloads.digest(take(sqs, queue).body())).isEqualTo(Payloads.digest(payload));
        }

        chunked.close();
        assertThat(bucket.keys()).isEmpty();
        assertThat(bucket.wire.requests(UploadPartRequest.class)).hasSize(2);
        assertThat(bucket.wire.requests(GetObjectRequest.class)).hasSize(3);
        assertThatThrownBy(() -> offload.withPrefix("../up/")).hasMessageContaining("prefix must be");
    }

    @SqsTest
    void theObjectOutlivesFailuresAndTheDeadLetterQueue() {
        Link link = link(Link.Kind.SQS, 120, 2);
        Calls failing = new Calls(call -> {
            if (call <= 2) {
                throw new IllegalStateException("Told to fail");
            }
        });
        link.send(link.start(bucket.parts(), new Calls.OfText(failing)), LARGE);

        link.deadLetterQueue.awaitSize(1);
        assertThat(bucket.keys()).hasSize(1);
        link.deadLetterQueue.redriveTo(link.queue);

        assertThat(failing.await(1)).isEqualTo(Calls.of(LARGE));
        link.awaitNothingLeft();
        bucket.awaitEmpty();
    }

    @SqsTest
    void aFailedUploadThrowsAndLeavesNothing() {
        Link link = link(Link.Kind.SQS, 120, 1);
        SqsApp sender = link.start(bucket.parts());
        bucket.wire.fail(request -> request instanceof PutObjectRequest
                || (request instanceof UploadPartRequest part && part.partNumber() == 2));

        for (String payload : List.of(LARGE, Payloads.randomText(2, HUGE))) {
            assertThatThrownBy(() -> link.send(sender, payload)).hasStackTraceContaining("Could not write the object");
        }
        assertThatThrownBy(() -> link.stream(sender, () -> Payloads.stream(1, HUGE, false)))
                .isInstanceOf(ChunkException.class);

        assertThat(link.depth()).isZero();
        assertThat(bucket.keys()).isEmpty();
        assertThat(bucket.unfinishedUploads()).isZero();
        assertThat(sender.reported(TransportEvent.BucketFailed.class)).hasSize(3);
    }

    @SqsTest
    void theObjectOfARefusedOrRepeatedMessageIsDeleted() {
        Link link = link(Link.Kind.FIFO, 120, 1);
        SqsClient sqs = link.start(bucket.parts()).syncClient();
        SendMessageRequest message = SendMessageRequest.builder()
                .queueUrl(link.queue.url())
                .messageBody(LARGE)
                .messageGroupId("g")
                .build();

        assertThatThrownBy(() -> sqs.sendMessage(message.copy(bad -> bad.messageGroupId(null))))
                .isInstanceOf(SqsException.class);
        assertThat(bucket.keys()).isEmpty();
        String first = sqs.sendMessage(message).messageId();
        // AWS answers a repeat with the first message's id, and only that shows it for one.
        boolean recognised = sqs.sendMessage(message).messageId().equals(first);

        assertThat(link.depth()).isOne();
        assertThat(bucket.keys()).hasSize(recognised ? 1 : 2);
    }

    @ParameterizedTest
    @EnumSource(names = {"SQS", "FIFO"})
    void anOutageIsWaitedOutWithoutSpendingAReceive(Link.Kind kind) {
        Link link = link(kind, 5, 1);
        SqsApp sender = link.start(bucket.parts());
        link.send(sender, LARGE);
        link.send(sender, "behind");
        sender.template().send(to -> to.queue(link.name).payload("beside").messageGroupId("other"));
        bucket.wire.fail(request -> true);

        link.start(bucket.parts(), new Calls.OfText(calls));

        List<String> passing = kind == Link.Kind.FIFO ? Calls.of("beside") : Calls.of("beside", "behind");
        calls.await(passing.size());
        patiently().during(Duration.ofSeconds(6)).until(() -> link.deadLetters() == 0);
        assertThat(calls.digests()).containsExactlyInAnyOrderElementsOf(passing);
        bucket.wire.fail(request -> false);
        assertThat(calls.await(3).subList(passing.size(), 3))
                .isEqualTo(kind == Link.Kind.FIFO ? Calls.of(LARGE, "behind") : Calls.of(LARGE));
        link.awaitNothingLeft();
    }

    @SqsTest
    void aBadObjectIsLeftForTheDeadLetterQueueWithItsCauseAndTheOthersAreDelivered() {
        Link link = link(Link.Kind.SQS, 5, 1);
        SqsApp sender = link.start(bucket.parts());
        IntStream.range(0, 5).forEach(i -> link.send(sender, LARGE));
        List<String> keys = bucket.keys();
        byte[] sound = bucket.read(keys.get(0));
        bucket.delete(keys.get(0));
        bucket.write(keys.get(1), Arrays.copyOf(sound, sound.length - 1));
        bucket.write(keys.get(2), Arrays.copyOf(sound, 5 * sound.length));
        sound[1000]++;
        bucket.write(keys.get(3), sound);

        SqsApp consumer = link.start(bucket.parts(), new Calls.OfText(calls));

        link.deadLetterQueue.awaitSize(4);
        assertThat(calls.await(1)).isEqualTo(Calls.of(LARGE));
        assertThat(reasons(consumer))
                .contains(
                        "it is missing",
                        "has " + (sound.length - 1) + " bytes",
                        "has " + 5 * sound.length + " bytes",
                        "fails its checksum");
        patiently().untilAsserted(() -> assertThat(bucket.keys()).containsExactlyElementsOf(keys.subList(1, 4)));
    }

    @SqsTest
    void anObjectOutsideWhatIsAllowedIsNeitherReadNorDeleted() {
        TestBucket other = closeAfterwards(new TestBucket());
        Link link = link(Link.Kind.SQS, 2, 1);
        byte[] secret = "secret".getBytes(UTF_8);
        UUID id = UUID.randomUUID();
        other.write("chunk4j/" + id, secret);
        bucket.write("private/" + id, secret);
        for (ObjectRef object : List.of(
                new ObjectRef(other.name, "chunk4j/" + id, true), new ObjectRef(bucket.name, "private/" + id, true))) {
            link.queue.put(Envelope.of(
                            Manifest.of(id, 1, false, 6, 6, Manifest.checksumOf(secret), false, null, object),
                            0,
                            Slice.of(new byte[0]))
                    .toText());
        }

        SqsApp consumer = link.start(bucket.parts(), new Calls.OfText(calls));

        link.deadLetterQueue.awaitSize(2);
        assertThat(reasons(consumer)).contains("chunk4j.offload.allowed-buckets", "chunk4j.offload.prefix");
        assertThat(bucket.wire.requests(SdkRequest.class)).isEmpty();
        assertThat(calls.started()).isZero();
    }

    @SqsTest
    void aConsumerWithoutABucketNamesThePropertyAndKeepsTheMessage() {
        Link link = link(Link.Kind.SQS, 2, 1);
        link.send(link.start(bucket.parts()), LARGE);

        SqsApp consumer = link.start(new Calls.OfText(calls));

        link.deadLetterQueue.awaitSize(1);
        assertThat(reasons(consumer)).contains("chunk4j.offload.bucket");
        assertThat(bucket.keys()).hasSize(1);
        assertThatThrownBy(() -> link.start("chunk4j.offload.bucket=" + bucket.name))
                .hasMessageContaining("spring-cloud-aws-starter-s3");
        assertThatThrownBy(() -> link.start("chunk4j.offload.bucket=s3://b/c"))
                .hasStackTraceContaining("with no s3://");
    }

    @SqsTest
    void aSecondCopyOfADeliveredMessageFindsItsObjectOnAnotherInstance() {
        Link link = link(Link.Kind.SQS, 120, 1);
        SqsApp first = link.start("chunk4j.offload.bucket=" + bucket.name, bucket.client());
        link.send(first, LARGE);
        take(first.syncClient(), link.queue);

        link.queue.put(link.wire.requests(SendMessageRequest.class).get(0).messageBody());
        link.start("chunk4j.offload.bucket=" + bucket.name, bucket.client(), new Calls.OfText(calls));

        assertThat(calls.await(1)).containsExactlyElementsOf(Calls.of(LARGE));
        link.awaitNothingLeft();
        first.close();
        assertThat(bucket.keys()).isEmpty();
    }

    @SqsTest
    void anIdleConsumerDeletesAnObjectWhenItsTimeHasCome() {
        Link link = link(Link.Kind.SQS, 120, 1);
        SqsApp app = link.start(
                "chunk4j.offload.bucket=" + bucket.name, "chunk4j.offload.delete-after=500ms", bucket.client());
        link.send(app, LARGE);
        assertThat(bucket.keys()).hasSize(1);

        take(app.syncClient(), link.queue);

        bucket.awaitEmpty();
    }

    @SqsTest
    void aSecondCopyOfADeliveredMessageIsDeletedIfAStoreKnowsIt() {
        Link link = link(Link.Kind.SQS, 120, 1);
        List<Object> store = Stores.jdbc();
        SqsApp first = link.start(bucket.parts(), store);
        link.send(first, LARGE);
        take(first.syncClient(), link.queue);
        bucket.awaitEmpty();

        link.queue.put(link.wire.requests(SendMessageRequest.class).get(0).messageBody());
        link.start(bucket.parts(), store, new Calls.OfText(calls));

        link.awaitNothingLeft();
        assertThat(calls.started()).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 29})
    void aMissingOrShortLifecycleRuleGetsOneWarning(int days) {
        assumeTrue(days == 0 || S3Server.isComplete(), "S3Proxy has no lifecycle rules");
        if (days > 0) {
            bucket.plain.putBucketLifecycleConfiguration(put -> put.bucket(bucket.name)
                    .lifecycleConfiguration(all -> all.rules(rule -> rule.id("r")
                            .status("Enabled")
                            .filter(filter -> filter.prefix("chunk4j/"))
                            .expiration(expiry -> expiry.days(days)))));
        }
        Logs logs = closeAfterwards(new Logs());
        Link link = link(Link.Kind.SQS, 120, 1);
        link.wire.interceptResponses((request, response) ->
                response instanceof GetQueueAttributesResponse queue ? keepingFourDays(queue) : response);
        SqsApp sender = link.start(bucket.parts());

        link.send(sender, LARGE);
        link.send(sender, LARGE);

        assertThat(logs.about(bucket.name))
                .hasSize(days == 29 ? 0 : 1)
                .allSatisfy(warning -> assertThat(warning)
                        .contains(days == 0 ? "no lifecycle rule" : "keeps their messages for 96", "{\"Days\":29}"));
        assertThat(bucket.wire.requests(SdkRequest.class)).hasOnlyElementsOfType(PutObjectRequest.class);
    }

    /** SQS's default, which ElasticMQ does not report. */
    private static GetQueueAttributesResponse keepingFourDays(GetQueueAttributesResponse queue) {
        Map<String, String> values = new HashMap<>(queue.attributesAsStrings());
        values.put("MessageRetentionPeriod", "345600");
        return queue.toBuilder().attributesWithStrings(values).build();
    }

    @SqsTest
    void metricsAndHealthShowTheBucket() {
        Link link = link(Link.Kind.SQS, 120, 1);
        SimpleMeterRegistry meters = new SimpleMeterRegistry();
        SqsApp app =
                link.start(bucket.parts(), meters, ChunkObservabilityAutoConfiguration.class, new Calls.OfText(calls));
        link.send(app, LARGE);
        bucket.awaitEmpty();

        for (String way : List.of("sent", "received")) {
            assertThat(meters.get("chunk4j." + way + ".objects").counter().count())
                    .isOne();
            assertThat(meters.get("chunk4j." + way + ".object.bytes").counter().count())
                    .isEqualTo(LARGE.length());
        }
        assertThat(app.bean(HealthIndicator.class).health().getStatus()).isEqualTo(Status.UP);
        bucket.wire.fail(request -> true);
        assertThatThrownBy(() -> link.send(app, LARGE)).hasStackTraceContaining(bucket.name);
        assertThat(meters.get("chunk4j.bucket.failures").counter().count()).isOne();
        assertThat(app.bean(HealthIndicator.class).health().getStatus()).isEqualTo(Status.DOWN);
    }

    private static String reasons(SqsApp app) {
        return app.reported(TransportEvent.Corrupt.class).toString();
    }
}
