package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.digest;
import static io.chunk4j.spring.support.Payloads.randomText;
import static org.assertj.core.api.Assertions.assertThat;

import io.awspring.cloud.sqs.annotation.SnsNotificationMessage;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.autoconfigure.ChunkJdbcStoreAutoConfiguration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import software.amazon.awssdk.services.sns.SnsClient;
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
    void anInstanceThatHoldsPartsPassesThemToTheOneThatHasTheirHead() {
        for (boolean fifo : List.of(false, true)) {
            TestQueue deadLetters = queue(fifo);
            TestQueue queue = queue(fifo, deadLetters.asDeadLetterQueue(1));
            List<String> chunks = chop(PAYLOAD, 4);
            Recorder listener = new Recorder();
            SqsApp first = listening(queue, listener);
            SqsApp second = listening(queue, listener);
            chunks.subList(1, 5).forEach(queue::put);
            patiently().until(() -> queue.inFlight() == 4);

            queue.put(chunks.get(0));

            first.awaitNothingLeft(queue);
            second.awaitNothingHeld();
            assertThat(listener.digests()).containsExactly(digest(PAYLOAD));
            assertThat(deadLetters.size()).isZero();
        }
    }
}
