package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.digest;
import static io.chunk4j.spring.support.Payloads.randomText;
import static org.assertj.core.api.Assertions.assertThat;

import io.awspring.cloud.sqs.annotation.SqsListener;
import io.chunk4j.internal.report.TransportEvent;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequest;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;
import software.amazon.awssdk.services.sqs.model.SqsRequest;

/** What becomes of held messages under throttling, other identities, a purge and a full heap. */
@SuppressWarnings({"UnusedMethod", "EffectivelyPrivate"}) // The container calls the listeners.
class HeldMessagesTest extends SqsTestBase {

    private static final String PAYLOAD = randomText(1, 4000);

    private static List<Message> receive(SqsClient client, TestQueue queue, String accessKey) {
        return client.receiveMessage(receive -> receive.queueUrl(queue.url())
                        .maxNumberOfMessages(10)
                        .waitTimeSeconds(1)
                        .overrideConfiguration(as(accessKey)))
                .messages();
    }

    /** A provider of its own for each request, as an application that serves several tenants would make. */
    private static AwsRequestOverrideConfiguration as(String accessKey) {
        return AwsRequestOverrideConfiguration.builder()
                .credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create(accessKey, "dummy")))
                .build();
    }

    private static String accessKey(SqsRequest request) {
        return request.overrideConfiguration()
                .flatMap(AwsRequestOverrideConfiguration::credentialsProvider)
                .map(provider -> provider.resolveCredentials().accessKeyId())
                .orElse("the client's");
    }

    @SqsTest
    void throttledRenewalsAndDeletesAreRepeatedAndCostNoReceive() {
        for (boolean fifo : List.of(false, true)) {
            TestQueue queue = queue(fifo, "VisibilityTimeout=15");
            List<String> chunks = chop(PAYLOAD, 2);
            Map<Object, Integer> attempts = new ConcurrentHashMap<>();
            // All but the container's own delete, whose entry has a long id.
            wire.throttleEntries(entry -> !(entry instanceof DeleteMessageBatchRequestEntry delete
                            && delete.id().length() > 1)
                    && attempts.merge(entry, 1, Integer::sum) <= 2);
            Recorder listener = new Recorder();
            chunks.subList(0, 2).forEach(queue::put);
            SqsApp app = listening(queue, listener);
            patiently().until(() -> !attempts.isEmpty());
            // The head has been renewed, so it must be given its timeout afresh, and that is throttled too.
            attempts.clear();
            queue.put(chunks.get(2));

            app.awaitNothingLeft(queue);

            assertThat(listener.calls()).singleElement().satisfies(call -> {
                assertThat(digest(call.getPayload())).isEqualTo(digest(PAYLOAD));
                assertThat(call.getHeaders().get("Sqs_Msa_ApproximateReceiveCount"))
                        .isEqualTo("1");
            });
            assertThat(app.reported(TransportEvent.ChunkReceived.class)).hasSize(3);
            app.close();
        }
    }

    @SqsTest
    @Tag("slow")
    void aMessageIsDeliveredOnItsOldLeaseWhenEveryChangeOfVisibilityIsThrottled() {
        TestQueue queue = standardQueue("VisibilityTimeout=600", standardQueue().asDeadLetterQueue(1));
        List<String> chunks = chop(PAYLOAD, 2);
        SqsClient client = app().syncClient();
        queue.put(chunks.get(0));
        queue.put(chunks.get(1));
        wire.throttleEntries(entry -> entry instanceof ChangeMessageVisibilityBatchRequestEntry);
        // With another timeout than the queue's, which the next call is owed.
        assertThat(client.receiveMessage(receive -> receive.queueUrl(queue.url())
                                .maxNumberOfMessages(10)
                                .visibilityTimeout(500))
                        .messages())
                .isEmpty();
        queue.put(chunks.get(2));

        Message message = take(client, queue);

        assertThat(digest(message.body())).isEqualTo(digest(PAYLOAD));
        assertThat(message.attributesAsStrings()).containsEntry("ApproximateReceiveCount", "1");
        assertThat(wire.throttled()).isGreaterThan(1);
        queue.awaitEmpty();
    }

    @SqsTest
    void aMessageIsRenewedDeliveredAndDeletedUnderTheIdentityThatReceivedIt() {
        TestQueue deadLetters = fifoQueue();
        TestQueue queue = fifoQueue("VisibilityTimeout=9", deadLetters.asDeadLetterQueue(1));
        SqsApp app = app();
        SqsClient client = app.syncClient();
        List<String> chunks = chop(PAYLOAD, 2);
        queue.put(chunks.get(1));
        queue.put(chunks.get(2));
        queue.put("first", "g");
        queue.put("second", "g");
        Set<String> alices = ConcurrentHashMap.newKeySet();
        wire.interceptResponses((request, response) -> {
            if (response instanceof ReceiveMessageResponse reply
                    && accessKey((SqsRequest) request).equals("alice")) {
                reply.messages().forEach(message -> alices.add(message.receiptHandle()));
            }
            return response;
        });
        List<Message> delivered = new ArrayList<>();
        patiently().until(() -> {
            delivered.addAll(receive(client, queue, "alice"));
            return alices.size() == 4;
        });

        patiently().until(() -> {
            assertThat(receive(client, queue, "bob")).isEmpty();
            return !wire.requests(ChangeMessageVisibilityBatchRequest.class).isEmpty();
        });
        delivered.forEach(message -> client.deleteMessage(delete -> delete.queueUrl(queue.url())
                .receiptHandle(message.receiptHandle())
                .overrideConfiguration(as("alice"))));
        queue.put(chunks.get(0));
        Message whole = patiently()
                .until(() -> receive(client, queue, "alice"), messages -> !messages.isEmpty())
                .get(0);
        assertThat(receive(client, queue, "bob")).isEmpty();
        client.deleteMessage(delete -> delete.queueUrl(queue.url())
                .receiptHandle(whole.receiptHandle())
                .overrideConfiguration(as("alice")));

        app.awaitNothingLeft(queue);
        assertThat(digest(whole.body())).isEqualTo(digest(PAYLOAD));
        assertThat(Stream.<SqsRequest>concat(
                                wire.requests(ChangeMessageVisibilityBatchRequest.class).stream(),
                                wire.requests(DeleteMessageBatchRequest.class).stream())
                        .map(HeldMessagesTest::accessKey))
                .containsOnly("alice");
    }

    @SqsTest
    void aMessageThatWaitsForOneIdentityIsNotGivenToAnother() {
        TestQueue deadLetters = standardQueue();
        TestQueue queue = standardQueue("VisibilityTimeout=600", deadLetters.asDeadLetterQueue(1));
        SqsClient client = app("chunk4j.stitch.max-memory=16KB").syncClient();
        Stream.of(PAYLOAD, PAYLOAD)
                .flatMap(payload -> chop(payload, 2).stream())
                .forEach(queue::put);
        // There is heap for one payload at a time, so the other waits.
        Message first = patiently()
                .until(() -> receive(client, queue, "alice"), messages -> !messages.isEmpty())
                .get(0);
        patiently().until(() -> receive(client, queue, "alice").isEmpty() && queue.inFlight() == 6);
        client.deleteMessage(delete -> delete.queueUrl(queue.url())
                .receiptHandle(first.receiptHandle())
                .overrideConfiguration(as("alice")));

        assertThat(receive(client, queue, "bob")).isEmpty();
        assertThat(receive(client, queue, "alice")).hasSize(1);
    }

    @SqsTest
    void nothingThatIsHeldOutlivesAPurge() {
        TestQueue deadLetters = standardQueue();
        TestQueue queue = standardQueue("VisibilityTimeout=600", deadLetters.asDeadLetterQueue(1));
        SqsApp app = app("chunk4j.stitch.max-memory=16KB");
        SqsClient client = app.syncClient();
        Stream.of(PAYLOAD, PAYLOAD)
                .flatMap(payload -> chop(payload, 2).stream())
                .forEach(queue::put);
        queue.put(chop(PAYLOAD, 2).get(1));
        List<Message> delivered = new ArrayList<>();
        patiently().until(() -> {
            delivered.addAll(receive(client, queue, "alice"));
            return queue.inFlight() == 7;
        });
        assertThat(delivered).as("there is heap for one").hasSize(1);

        client.purgeQueue(purge -> purge.queueUrl(queue.url()));
        queue.put("new");

        assertThat(patiently().until(() -> receive(client, queue, "alice"), messages -> !messages.isEmpty()))
                .extracting(Message::body)
                .containsExactly("new");
        app.awaitNothingHeld();
        client.close();
        assertThat(queue.size()).as("no part was sent again").isOne();
    }

    @SqsTest
    void payloadsThatAPlainListenerHasFailedOnDoNotKeepTheHeapFromTheNext() {
        TestQueue queue = standardQueue("VisibilityTimeout=600");
        AtomicInteger failures = new AtomicInteger();
        List<String> handled = new CopyOnWriteArrayList<>();
        SqsApp app =
                listening(queue, "chunk4j.stitch.max-memory=2MB", "chunk4j.sqs.max-message-size=64KB", new Object() {
                    @SqsListener("${queue}")
                    public void on(String payload) {
                        if (payload.startsWith("bad")) {
                            failures.incrementAndGet();
                            throw new IllegalStateException("Always fails");
                        }
                        handled.add(digest(payload));
                    }
                });
        IntStream.range(0, 12).forEach(i -> app.template().send(queue.name(), "bad" + randomText(i, 100 * KIB)));
        patiently().until(() -> failures.get() == 12);

        String good = "good" + randomText(1, 400 * KIB);
        app.template().send(queue.name(), good);

        patiently().until(() -> handled.contains(digest(good)));
        assertThat(failures).hasValue(12);
    }

    @SqsTest
    void aPayloadNearTheHeapBudgetGetsItsTurnBehindASteadyFlowOfSmallerOnes() {
        TestQueue busy = standardQueue("VisibilityTimeout=600");
        TestQueue quiet = standardQueue("VisibilityTimeout=600");
        SqsClient client = app("chunk4j.stitch.max-memory=1MB").syncClient();
        String large = randomText(2, 320 * KIB);
        Runnable sendSmall = () -> chop(PAYLOAD, 2).forEach(busy::put);
        Deque<Message> inProgress = new ArrayDeque<>();
        sendSmall.run();
        inProgress.addAll(patiently().until(() -> receive(client, busy, "alice"), messages -> !messages.isEmpty()));
        chop(large, 2).forEach(quiet::put);
        CompletableFuture<Message> waiting =
                CompletableFuture.supplyAsync(() -> take(client, quiet), task -> new Thread(task).start());

        // Each small one is deleted only once the next has been asked for, so left alone the budget is never empty.
        patiently().until(() -> {
            sendSmall.run();
            List<Message> next = receive(client, busy, "alice");
            inProgress.forEach(done ->
                    client.deleteMessage(delete -> delete.queueUrl(busy.url()).receiptHandle(done.receiptHandle())));
            inProgress.clear();
            inProgress.addAll(next);
            return waiting.isDone();
        });

        assertThat(digest(waiting.join().body())).isEqualTo(digest(large));
    }
}
