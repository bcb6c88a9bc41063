package io.chunk4j.spring.sns;

import static io.chunk4j.spring.support.Payloads.KIB;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.awspring.cloud.sns.core.SnsHeaders;
import io.awspring.cloud.sns.core.SnsTemplate;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.aws.internal.DecoratedClient;
import io.chunk4j.spring.autoconfigure.ChunkSnsAutoConfiguration;
import io.chunk4j.spring.rig.AmazonClients;
import io.chunk4j.spring.rig.Calls;
import io.chunk4j.spring.rig.Python;
import io.chunk4j.spring.rig.TestBucket;
import io.chunk4j.spring.rig.TestKeys;
import io.chunk4j.spring.sqs.Recorder;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.SqsBackend;
import io.chunk4j.spring.sqs.SqsTest;
import io.chunk4j.spring.sqs.SqsTestBase;
import io.chunk4j.spring.sqs.TestQueue;
import io.chunk4j.spring.support.Payloads;
import io.chunk4j.wire.Envelope;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.SdkRequest;
import software.amazon.awssdk.services.sns.SnsAsyncClient;
import software.amazon.awssdk.services.sns.SnsClient;
import software.amazon.awssdk.services.sns.model.InvalidParameterException;
import software.amazon.awssdk.services.sns.model.MessageAttributeValue;
import software.amazon.awssdk.services.sns.model.PublishBatchRequestEntry;
import software.amazon.awssdk.services.sns.model.PublishBatchResponse;
import software.amazon.awssdk.services.sns.model.PublishBatchResultEntry;
import software.amazon.awssdk.services.sns.model.PublishRequest;
import software.amazon.awssdk.services.sqs.SqsClient;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Large messages from a topic to its queues. Only LocalStack has SNS. */
@Execution(ExecutionMode.CONCURRENT)
@EnabledIfSystemProperty(named = "chunk4j.test.localstack", matches = "true")
class SnsTest extends SqsTestBase {
    private static final String ENABLED = "chunk4j.sns.enabled=true";
    /** Much of it needs an escape in a notification. */
    private static final String LARGE = Payloads.randomText(1, 400 * KIB)
            .replace("a", "\"")
            .replace("b", "\u00e9")
            .replace("c", "\n");

    private static final Map<String, MessageAttributeValue> RED = Map.of(
            "colour",
            MessageAttributeValue.builder()
                    .dataType("String")
                    .stringValue("red")
                    .build());

    private final StrictSns strict = new StrictSns();
    private final SnsClient plain =
            closeAfterwards(SqsBackend.configure(SnsClient.builder()).build());

    private SqsApp publisher(Object... parts) {
        return app(
                List.of(parts),
                ChunkSnsAutoConfiguration.class,
                SqsBackend.configure(SnsClient.builder())
                        .overrideConfiguration(own -> own.addExecutionInterceptor(strict))
                        .build(),
                SqsBackend.configure(SnsAsyncClient.builder())
                        .overrideConfiguration(own -> own.addExecutionInterceptor(strict))
                        .build());
    }

    private String topic(boolean fifo) {
        return plain.createTopic(topic -> topic.name("t" + UUID.randomUUID() + (fifo ? ".fifo" : ""))
                        .attributes(fifo ? Map.of("FifoTopic", "true", "ContentBasedDeduplication", "true") : Map.of()))
                .topicArn();
    }

    /** As on AWS, the queue has a policy that admits the topic. */
    private TestQueue subscriber(String topic, boolean raw, String... filter) {
        TestQueue queue = queue(
                topic.endsWith(".fifo"),
                "VisibilityTimeout=120",
                "Policy={\"Statement\":[{\"Effect\":\"Allow\",\"Principal\":{\"Service\":\"sns.amazonaws.com\"},\"Action\":\"sqs:SendMessage\"}]}");
        Map<String, String> settings = new HashMap<>(Map.of("RawMessageDelivery", Boolean.toString(raw)));
        Stream.of(filter).forEach(colour -> settings.put("FilterPolicy", "{\"colour\":[\"" + colour + "\"]}"));
        plain.subscribe(
                to -> to.topicArn(topic).protocol("sqs").endpoint(queue.arn()).attributes(settings));
        return queue;
    }

    private static PublishRequest.Builder message(String topic, String text) {
        return PublishRequest.builder()
                .topicArn(topic)
                .message(text)
                .subject("About")
                .messageAttributes(RED);
    }

    private static void assertBothGet(String text, SqsClient sqs, TestQueue raw, TestQueue wrapped) {
        assertThat(Payloads.digest(take(sqs, raw).body())).isEqualTo(Payloads.digest(text));
        assertThat(Payloads.digest(JsonMapper.shared()
                        .readTree(take(sqs, wrapped).body())
                        .get("Message")
                        .asString()))
                .isEqualTo(Payloads.digest(text));
    }

    enum Client {
        TEMPLATE,
        SYNC,
        ASYNC
    }

    @ParameterizedTest
    @EnumSource
    void everyMatchingQueueGetsItWithItsSubjectAndAttributesAndNoOtherGetsAChunk(Client client) {
        String topic = topic(false);
        TestQueue raw = subscriber(topic, true, "red");
        TestQueue wrapped = subscriber(topic, false);
        TestQueue blue = subscriber(topic, true, "blue");
        SqsApp app = publisher(ENABLED);

        switch (client) {
            case TEMPLATE ->
                new SnsTemplate(app.bean(SnsClient.class))
                        .convertAndSend(
                                topic, LARGE, Map.of("colour", "red", SnsHeaders.NOTIFICATION_SUBJECT_HEADER, "About"));
            case SYNC ->
                app.bean(SnsClient.class)
                        .publish(publish -> publish.topicArn(topic)
                                .message(LARGE)
                                .subject("About")
                                .messageAttributes(RED));
            case ASYNC ->
                app.bean(SnsAsyncClient.class)
                        .publish(message(topic, LARGE).build())
                        .join();
        }

        SqsClient sqs = app.syncClient();
        assertThat(take(sqs, raw))
                .satisfies(
                        whole -> assertThat(Payloads.digest(whole.body())).isEqualTo(Payloads.digest(LARGE)),
                        whole -> assertThat(
                                        whole.messageAttributes().get("colour").stringValue())
                                .isEqualTo("red"));
        JsonNode notification = JsonMapper.shared().readTree(take(sqs, wrapped).body());
        assertThat(Payloads.digest(notification.get("Message").asString())).isEqualTo(Payloads.digest(LARGE));
        assertThat(notification.get("Subject").asString()
                        + notification.at("/MessageAttributes/colour/Value").asString())
                .isEqualTo("Aboutred");
        List.of(raw, wrapped, blue).forEach(TestQueue::awaitEmpty);
    }

    @ParameterizedTest
    @CsvSource({"262144, none", "262144, zstd", "1048576, none"})
    void chunksFillTheTopicsLimitAndTheirNotificationsFitAQueueOfThatLimit(int limit, String compression) {
        String topic = topic(false);
        TestQueue wrapped = subscriber(topic, false);
        if (limit > 256 * KIB) {
            strict.limit(topic, limit);
        }
        // LocalStack itself takes no more than 256 KiB, and these grow threefold in a notification.
        String text = limit > 256 * KIB ? "\u00e9".repeat(100 * KIB) : LARGE;
        SqsApp app = publisher(ENABLED, "chunk4j.compression=" + compression);

        app.bean(SnsClient.class).publish(message(topic, text).build());

        List<PublishRequest> published = strict.requests(PublishRequest.class);
        assertThat(published.size() == 1 && published.get(0).message().equals(text))
                .as("untouched")
                .isEqualTo(limit > 256 * KIB);
        for (int i = 0; i < published.size(); i++) {
            String body = take(TestQueue.plainClient(), wrapped).body();
            assertThat(body.getBytes(UTF_8).length).isLessThanOrEqualTo(limit);
        }
    }

    @SqsTest
    void aFifoBatchOverTheTotalKeepsItsOrderAndHasOneResultForEachEntry() {
        String topic = topic(true);
        TestQueue queue = subscriber(topic, true);
        SqsApp app = publisher(ENABLED);
        List<String> texts = List.of(
                "first",
                LARGE,
                Payloads.randomText(2, 150 * KIB),
                "fails",
                Payloads.randomText(3, 150 * KIB),
                Payloads.randomText(4, 150 * KIB),
                LARGE + "!");
        strict.fail("fails"::equals);

        PublishBatchResponse results = app.bean(SnsClient.class)
                .publishBatch(batch -> batch.topicArn(topic)
                        .publishBatchRequestEntries(IntStream.range(0, texts.size())
                                .mapToObj(i -> PublishBatchRequestEntry.builder()
                                        .id("e" + i)
                                        .message(texts.get(i))
                                        .messageGroupId(i == 3 || i == 5 ? "other" : "g")
                                        .build())
                                .toList()));

        assertThat(results.failed())
                .extracting(failure -> failure.id() + failure.code())
                .containsExactly("e3InternalError", "e5EarlierEntryFailed");
        assertThat(results.successful())
                .extracting(PublishBatchResultEntry::id)
                .containsExactly("e0", "e1", "e2", "e4", "e6");
        SqsClient sqs = app.syncClient();
        assertThat(Stream.generate(() -> Payloads.digest(take(sqs, queue).body()))
                        .limit(5))
                .containsExactlyElementsOf(
                        Calls.of(texts.get(0), texts.get(1), texts.get(2), texts.get(4), texts.get(6)));
        queue.awaitEmpty();
    }

    @SqsTest
    void aPublishThatCannotWorkSendsNothing() {
        String fifo = topic(true);
        SnsClient sns = publisher(ENABLED, "chunk4j.max-payload-size=1MB").bean(SnsClient.class);
        Map<String, MessageAttributeValue> crowded = Map.of(
                "a",
                MessageAttributeValue.builder()
                        .dataType("String")
                        .stringValue("x".repeat(255 * KIB))
                        .build());

        assertThatThrownBy(() -> sns.publish(message(fifo, LARGE).build())).hasMessageContaining("needs a group id");
        assertThatThrownBy(() -> sns.publish(message(fifo, LARGE)
                        .messageGroupId("g")
                        .messageAttributes(crowded)
                        .build()))
                .hasMessageContaining("leave no room");
        assertThatThrownBy(() -> sns.publish(
                        message(fifo, LARGE.repeat(3)).messageGroupId("g").build()))
                .isInstanceOf(PayloadTooLargeException.class);

        assertThat(strict.requests(PublishRequest.class)).isEmpty();
    }

    @SqsTest
    void aMessageThatSnsTakesAndThatChoppingCannotHelpIsUntouched() {
        String topic = topic(false);
        TestQueue raw = subscriber(topic, true);
        Map<String, MessageAttributeValue> crowded = Map.of(
                "a",
                MessageAttributeValue.builder()
                        .dataType("String")
                        .stringValue("\"".repeat(190 * KIB))
                        .build());

        publisher(ENABLED)
                .bean(SnsClient.class)
                .publish(message(topic, "hi").messageAttributes(crowded).build());

        assertThat(take(TestQueue.plainClient(), raw).body()).isEqualTo("hi");
    }

    @SqsTest
    void partsOfAPayloadWhoseHeadIsRefusedAreWithdrawn() {
        String topic = topic(false);
        TestQueue queue = subscriber(topic, true);
        SnsClient sns = publisher(ENABLED).bean(SnsClient.class);
        strict.fail(text -> Envelope.fromText(text).isHead());

        assertThatThrownBy(() -> sns.publish(message(topic, LARGE).build()))
                .isInstanceOf(InvalidParameterException.class);

        queue.awaitSize(strict.requests(PublishRequest.class).size());
        Recorder listener = new Recorder();
        listening(queue, listener).awaitNothingLeft(queue);
        assertThat(listener.calls()).isEmpty();
    }

    @SqsTest
    void whatChunk4jIsNotAskedToOrCannotChopIsUntouched() {
        String topic = topic(false);
        String exempt = topic(false);
        SnsClient off = publisher().bean(SnsClient.class);
        SnsClient on = publisher(
                        ENABLED,
                        "chunk4j.destinations[" + exempt.substring(exempt.lastIndexOf(':') + 1) + "].chop=false")
                .bean(SnsClient.class);
        PublishRequest small = message(topic, "small").build();

        on.publish(small);

        assertThat(off).isNotInstanceOf(DecoratedClient.class);
        for (PublishRequest request : List.of(
                message(exempt, LARGE).build(),
                message(null, LARGE).phoneNumber("+15555550100").build(),
                message(topic, "{\"default\":\"" + "x".repeat(300 * KIB) + "\"}")
                        .messageStructure("json")
                        .build())) {
            assertThatThrownBy(() -> on.publish(request)).hasMessageContaining("Message too long");
        }
        assertThat(strict.requests(SdkRequest.class))
                .singleElement()
                .satisfies(sent -> assertThat(((PublishRequest) sent).equalsBySdkFields(small))
                        .isTrue());
    }

    @ParameterizedTest
    @ValueSource(strings = {"chunk4j", "extended-client", "amazon", "encrypted"})
    void everySubscriberGetsAnObjectAndNoneDeletesIt(String format) {
        TestBucket bucket = closeAfterwards(new TestBucket());
        String topic = topic(false);
        TestQueue raw = subscriber(topic, true);
        TestQueue wrapped = subscriber(topic, false);
        SqsApp app = publisher(
                ENABLED,
                bucket.parts(),
                format.equals("encrypted")
                        ? TestKeys.active("a")
                        : format.equals("extended-client")
                                ? List.of("chunk4j.destinations[" + topic.substring(topic.lastIndexOf(':') + 1)
                                        + "].format=extended-client")
                                : List.of());

        (format.equals("amazon") ? AmazonClients.sns(plain, bucket) : app.bean(SnsClient.class))
                .publish(message(topic, LARGE).build());

        assertBothGet(LARGE, app.syncClient(), raw, wrapped);
        app.close();
        assertThat(bucket.keys()).hasSize(1);
    }

    @Tag("python")
    @SqsTest
    void whatAmazonsPythonClientPublishesIsRead(@TempDir Path folder) throws Exception {
        TestBucket bucket = closeAfterwards(new TestBucket());
        String topic = topic(false);
        TestQueue raw = subscriber(topic, true);
        TestQueue wrapped = subscriber(topic, false);

        Python.run(
                "extended_client.py",
                "publish",
                SqsBackend.endpoint(),
                SqsBackend.endpoint(),
                bucket.name,
                topic,
                false,
                Files.writeString(folder.resolve("payload"), LARGE));

        assertBothGet(LARGE, app(bucket.parts()).syncClient(), raw, wrapped);
    }
}
