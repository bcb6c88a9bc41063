package io.chunk4j.spring.bucket;

import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.MIB;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.ChunkedTemplate;
import io.chunk4j.spring.SqsChunking;
import io.chunk4j.spring.rig.AmazonClients;
import io.chunk4j.spring.rig.Python;
import io.chunk4j.spring.rig.S3Server;
import io.chunk4j.spring.rig.TestBucket;
import io.chunk4j.spring.sqs.Recorder;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.SqsBackend;
import io.chunk4j.spring.sqs.SqsTest;
import io.chunk4j.spring.sqs.SqsTestBase;
import io.chunk4j.spring.sqs.TestQueue;
import io.chunk4j.spring.support.Payloads;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesResponse;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;

/** chunk4j and Amazon's extended clients read each other's messages. */
@Tag("s3")
@Execution(ExecutionMode.CONCURRENT)
class ExtendedClientTest extends SqsTestBase {
    private static final String LARGE =
            "\"Gr\u00fc\u00dfe\" \uD83D\uDE00\r\n" + Payloads.compressibleText(1, 1100 * KIB);
    private static final Map<String, MessageAttributeValue> COLOUR = Map.of(
            "colour",
            MessageAttributeValue.builder()
                    .dataType("String")
                    .stringValue("red")
                    .build());

    private final TestBucket bucket = closeAfterwards(new TestBucket());
    private final TestQueue queue = standardQueue("VisibilityTimeout=120");
    private final String amazonFormat = "chunk4j.destinations[" + queue.name() + "].format=extended-client";

    private void send(SqsClient sqs) {
        sqs.sendMessage(send -> send.queueUrl(queue.url()).messageBody(LARGE).messageAttributes(COLOUR));
    }

    private void assertWhole(Message message) {
        assertThat(Payloads.digest(message.body())).isEqualTo(Payloads.digest(LARGE));
        assertThat(message.messageAttributes()).isEqualTo(COLOUR);
    }

    @SqsTest
    void anObjectStaysAsSoonAsTheQueuesPolicyAdmitsSns() {
        SqsClient amazons = AmazonClients.sqs(TestQueue.plainClient(), bucket, false);
        SqsApp app = app(bucket.parts());
        send(amazons);
        assertWhole(take(app.syncClient(), queue));
        bucket.awaitEmpty();

        // ElasticMQ keeps no policy.
        wire.interceptResponses((request, response) -> {
            if (!(response instanceof GetQueueAttributesResponse reply)) {
                return response;
            }
            Map<String, String> values = new HashMap<>(reply.attributesAsStrings());
            values.put("Policy", "{\"Statement\":[{\"Principal\":{\"Service\":\"sns.amazonaws.com\"}}]}");
            return reply.toBuilder().attributesWithStrings(values).build();
        });
        send(amazons);
        assertWhole(take(app.syncClient(), queue));
        app.close();

        assertThat(bucket.keys()).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theJavaClientsMessagesAreReadAndItsObjectsDeleted(boolean oldAttribute) {
        send(AmazonClients.sqs(TestQueue.plainClient(), bucket, oldAttribute));

        assertWhole(take(
                app(
                                "chunk4j.offload.allowed-buckets=" + bucket.name,
                                "chunk4j.offload.delete-after=0s",
                                bucket.client())
                        .syncClient(),
                queue));

        queue.awaitEmpty();
        bucket.awaitEmpty();
    }

    @SqsTest
    void theJavaClientReadsWhatIsWrittenInItsFormat() {
        SqsApp app = app(bucket.parts(), amazonFormat);
        send(app.syncClient());

        assertWhole(AmazonClients.take(AmazonClients.sqs(TestQueue.plainClient(), bucket, true), queue));

        bucket.awaitEmpty();
        assertThatThrownBy(() ->
                        app.bean(ChunkedTemplate.class).send(queue.name(), () -> Payloads.stream(1, 2 * MIB, false)))
                .hasMessageContaining("carry only text");
        assertThatThrownBy(() -> app(amazonFormat)).hasStackTraceContaining("Set chunk4j.offload.bucket");
    }

    @SqsTest
    void anApplicationWithoutABucketGetsThePointerAsItIs() {
        send(AmazonClients.sqs(TestQueue.plainClient(), bucket, true));

        assertWhole(AmazonClients.take(AmazonClients.sqs(app().syncClient(), bucket, true), queue));

        bucket.awaitEmpty();
    }

    @SqsTest
    void anExtendedClientBeneathResolvesOldPointersAndGetsNoNewOnes() {
        SqsClient extended = AmazonClients.sqs(TestQueue.plainClient(), bucket, true);
        SqsClient both = app().bean(SqsChunking.class).wrap(extended);
        send(extended);
        assertWhole(AmazonClients.take(both, queue));
        bucket.awaitEmpty();

        String random = Payloads.randomText(1, 600 * KIB);
        both.sendMessage(send -> send.queueUrl(queue.url()).messageBody(random));

        assertThat(bucket.keys()).isEmpty();
        assertThat(Payloads.digest(take(both, queue).body())).isEqualTo(Payloads.digest(random));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "other|k|6|allowed-buckets",
                "|../other/k|6|no object that may be read",
                "|k|5|has 6 bytes",
                "|k|9999999999|max-payload-size",
                "|k|x|damaged"
            })
    void aPointerThatMayNotBeFollowedIsRefusedAndKept(String otherBucket, String key, String size, String reason) {
        bucket.write("k", "secret".getBytes(UTF_8));
        String body =
                "[\"com.amazon.sqs.javamessaging.MessageS3Pointer\", {\"s3BucketName\": \"%s\", \"s3Key\": \"%s\"}]"
                        .formatted(otherBucket == null ? bucket.name : otherBucket, key);
        TestQueue.plainClient()
                .sendMessage(send -> send.queueUrl(queue.url())
                        .messageBody(body)
                        .messageAttributes(Map.of(
                                "SQSLargePayloadSize",
                                MessageAttributeValue.builder()
                                        .dataType("String")
                                        .stringValue(size)
                                        .build())));
        Recorder listener = new Recorder();

        SqsApp app = listening(queue, bucket.parts(), listener);

        patiently()
                .untilAsserted(() -> assertThat(
                                app.reported(TransportEvent.Corrupt.class).toString())
                        .contains(reason));
        assertThat(listener.calls()).isEmpty();
        assertThat(queue.size()).isOne();
        assertThat(bucket.keys()).containsExactly("k");
    }

    @Tag("python")
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void thePythonClientWorksInBothDirections(boolean oldAttribute, @TempDir Path folder) throws Exception {
        SqsClient sqs = app(bucket.parts(), amazonFormat).syncClient();
        Object[] common = {
            SqsBackend.endpoint(),
            S3Server.shared().endpoint(),
            bucket.name,
            queue.url(),
            oldAttribute,
            Files.writeString(folder.resolve("payload"), LARGE)
        };

        Python.run(
                "extended_client.py",
                Stream.concat(Stream.of("send"), Stream.of(common)).toArray());
        assertThat(Payloads.digest(take(sqs, queue).body())).isEqualTo(Payloads.digest(LARGE));
        send(sqs);
        assertThat(Payloads.digest(Python.run(
                        "extended_client.py",
                        Stream.concat(Stream.of("receive"), Stream.of(common)).toArray())))
                .isEqualTo(Payloads.digest(LARGE));

        queue.awaitEmpty();
        bucket.awaitEmpty();
    }
}
