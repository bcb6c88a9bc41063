package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.digest;
import static io.chunk4j.spring.support.Payloads.randomText;
import static org.assertj.core.api.Assertions.assertThat;

import io.awspring.cloud.sqs.annotation.SnsNotificationMessage;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.autoconfigure.ChunkJdbcStoreAutoConfiguration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import software.amazon.awssdk.services.sns.SnsClient;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import tools.jackson.databind.json.JsonMapper;

@SuppressWarnings({"UnusedMethod", "EffectivelyPrivate"}) // The container calls the listeners.
class ManyConsumersTest extends SqsTestBase {

    private static final String PAYLOAD = "{\"line\":\"\\\"\n\t" + randomText(1, 9000) + "\"}";

    private final String database = "spring.datasource.url=jdbc:h2:mem:" + UUID.randomUUID();

    private SqsApp sharingAStore(TestQueue queue, Object listener) {
        return listening(
                queue,
                listener,
                DataSourceAutoConfiguration.class,
                ChunkJdbcStoreAutoConfiguration.class,
                database,
                "chunk4j.store.type=jdbc");
    }

    @SqsTest
    void snsFansAPayloadOutToQueuesThatShareAStoreRawOrInItsJson() {
        List<TestQueue> raw = List.of(standardQueue(), standardQueue());
        TestQueue wrapped = standardQueue();
        List<String> calls = new CopyOnWriteArrayList<>();
        List<SqsApp> apps = new ArrayList<>();
        raw.forEach(queue -> apps.add(sharingAStore(
                queue, new Recorder(message -> calls.add(queue.name() + digest(message.getPayload()))))));
        apps.add(sharingAStore(wrapped, new Object() {
            @ChunkedListener("${queue}")
            public void on(@SnsNotificationMessage String payload) {
                calls.add(wrapped.name() + digest(payload));
            }
        }));

        publish(chop(PAYLOAD, 4), raw, wrapped);

        patiently().until(() -> calls.size() >= 3);
        List<TestQueue> all = List.of(raw.get(0), raw.get(1), wrapped);
        IntStream.range(0, 3).forEach(i -> apps.get(i).awaitNothingLeft(all.get(i)));
        assertThat(calls)
                .containsExactlyInAnyOrderElementsOf(all.stream()
                        .map(queue -> queue.name() + digest(PAYLOAD))
                        .toList());
    }

    /** Publishes through real SNS where the server has it, and otherwise writes what SNS would. */
    private static void publish(List<String> chunks, List<TestQueue> raw, TestQueue wrapped) {
        if (!SqsBackend.isLocalStack()) {
            for (String chunk : chunks) {
                raw.forEach(queue -> queue.put(chunk));
                wrapped.put("{\n  \"Type\" : \"Notification\",\n  \"MessageId\" : \"" + UUID.randomUUID()
                        + "\",\n  \"TopicArn\" : \"arn:aws:sns:us-east-1:000000000000:topic\",\n  \"Message\" : "
                        + JsonMapper.shared().writeValueAsString(chunk) + ",\n  \"SignatureVersion\" : \"1\"\n}");
            }
            return;
        }
        try (SnsClient sns = SqsBackend.configure(SnsClient.builder()).build()) {
            String topic = sns.createTopic(create -> create.name("t" + UUID.randomUUID()))
                    .topicArn();
            raw.forEach(queue -> sns.subscribe(subscribe -> subscribe
                    .topicArn(topic)
                    .protocol("sqs")
                    .endpoint(queue.arn())
                    .attributes(Map.of("RawMessageDelivery", "true"))));
            sns.subscribe(subscribe -> subscribe.topicArn(topic).protocol("sqs").endpoint(wrapped.arn()));
            chunks.forEach(
                    chunk -> sns.publish(publish -> publish.topicArn(topic).message(chunk)));
        }
    }

    @SqsTest
    void twoInstancesOnTheLocalStoreLoseNothingAndSayWhatToSet() {
        TestQueue queue = standardQueue();
        List<String> warnings = new CopyOnWriteArrayList<>();
        Logger log = Logger.getLogger("io.chunk4j.sqs.internal.inbox.LocalStoreHint");
        log.setFilter(warning -> warnings.add(warning.getMessage()));
        closeAfterwards(() -> log.setFilter(null));
        List<String> chunks = chop(PAYLOAD, 4);
        SqsApp first = app("chunk4j.stitch.max-time=4s");
        SqsApp second = closeAfterwards(new SqsApp(pollingOnce(), "chunk4j.stitch.max-time=10m"));
        chunks.subList(3, 5).forEach(queue::put);
        assertThat(second.client()
                        .receiveMessage(receive -> receive.queueUrl(queue.url())
                                .maxNumberOfMessages(10)
                                .waitTimeSeconds(1))
                        .join()
                        .messages())
                .isEmpty();
        chunks.subList(0, 3).forEach(queue::put);
        SqsClient client = first.syncClient();

        patiently()
                .until(() -> client.receiveMessage(
                                        receive -> receive.queueUrl(queue.url()).waitTimeSeconds(1))
                                .messages()
                                .isEmpty()
                        && first.reported(TransportEvent.GivenUp.class).size() >= 2);

        assertThat(warnings)
                .singleElement()
                .asString()
                .contains(queue.name(), "set chunk4j.store.type to jdbc or redis");
        assertThat(queue.size()).isEqualTo(5);
        second.close();
        assertThat(digest(take(client, queue).body())).isEqualTo(digest(PAYLOAD));
        first.awaitNothingLeft(queue);
    }

    /** Further polls can outlast their call, and would take chunks meant for the other instance. They find nothing. */
    private StrictSqs pollingOnce() {
        TestQueue empty = standardQueue();
        AtomicBoolean polled = new AtomicBoolean();
        StrictSqs once = new StrictSqs();
        once.intercept(request -> request instanceof ReceiveMessageRequest poll && polled.getAndSet(true)
                ? poll.toBuilder().queueUrl(empty.url()).build()
                : request);
        return once;
    }
}
