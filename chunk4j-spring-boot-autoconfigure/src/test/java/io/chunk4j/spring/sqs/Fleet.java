package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.awspring.cloud.sqs.listener.MessageListenerContainer;
import io.awspring.cloud.sqs.listener.MessageListenerContainerRegistry;
import io.chunk4j.aws.internal.Futures;
import io.chunk4j.spring.support.Payloads;
import io.chunk4j.sqs.ChunkedSqs;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;

/** A queue with its dead-letter queue, a sender, and the instances of an application that listen to it. */
final class Fleet implements AutoCloseable {

    /** In place of a maxReceiveCount. */
    static final int NO_REDRIVE = 0;

    /** Of each large payload. */
    static final int PARTS = 4;

    final TestQueue queue;
    final TestQueue deadLetters;

    /** The consumers' layer. The sender has another. */
    final StrictSqs wire = new StrictSqs();

    final List<String> sent = new CopyOnWriteArrayList<>();

    private final List<SqsApp> instances = new CopyOnWriteArrayList<>();
    private final Map<String, Integer> wholeReceives = new ConcurrentHashMap<>();
    private final AtomicInteger partReceives = new AtomicInteger();
    private final SqsClient plain =
            SqsBackend.configure(SqsClient.builder(), new StrictSqs()).build();
    private final ChunkedSqs chunked = ChunkedSqs.builder()
            .maxMessageSize(2 * KIB)
            .compression(Compression.NONE)
            .build();
    private final SqsClient sender = chunked.wrap(plain);

    Fleet(boolean fifo, int maxReceiveCount, int visibilitySeconds) {
        deadLetters = TestQueue.create(fifo);
        String visibility = "VisibilityTimeout=" + visibilitySeconds;
        queue = maxReceiveCount == NO_REDRIVE
                ? TestQueue.create(fifo, visibility)
                : TestQueue.create(fifo, visibility, deadLetters.asDeadLetterQueue(maxReceiveCount));
        wire.interceptResponses((request, response) -> {
            if (response instanceof ReceiveMessageResponse found) {
                found.messages().forEach(this::count);
            }
            return response;
        });
    }

    /** Tells whether a body is a head or an ordinary message, whose receives belong to the application. */
    static boolean isWhole(String body) {
        return !Envelope.isEnvelope(body) || Envelope.fromText(body).isHead();
    }

    private void count(Message message) {
        if (isWhole(message.body())) {
            wholeReceives.merge(
                    message.messageId(),
                    Integer.valueOf(message.attributesAsStrings().get("ApproximateReceiveCount")),
                    Math::max);
        } else {
            partReceives.incrementAndGet();
        }
    }

    /** Returns how often heads and ordinary messages were received beyond once each. */
    int spareReceives() {
        return wholeReceives.values().stream().mapToInt(count -> count - 1).sum();
    }

    /** Returns how many parts and notes were received. */
    int partReceives() {
        return partReceives.get();
    }

    /** Starts an instance; see {@link SqsApp#SqsApp}. */
    SqsApp start(Object... parts) {
        SqsApp app = new SqsApp(
                wire,
                Stream.concat(Stream.of("queue=" + queue.name()), Arrays.stream(parts))
                        .toArray());
        instances.add(app);
        return app;
    }

    /** Starts instances that begin to listen together. */
    void startAll(int count, Object... parts) {
        Object[] paused = Stream.concat(
                        Arrays.stream(parts), Stream.of("spring.cloud.aws.sqs.listener.auto-startup=false"))
                .toArray();
        List<SqsApp> apps = Stream.generate(() -> start(paused)).limit(count).toList();
        apps.forEach(app -> containers(app).forEach(MessageListenerContainer::start));
    }

    static Collection<MessageListenerContainer<?>> containers(SqsApp app) {
        return app.bean(MessageListenerContainerRegistry.class).getListenerContainers();
    }

    /** Sends a payload of {@link #PARTS} parts, which begins with its group and number. */
    String sendLarge(String group) {
        return send(group, PARTS * 1700);
    }

    String send(String group, int size) {
        String body = group + "/" + sent.size() + "/" + Payloads.randomText(sent.size(), size);
        sent.add(body);
        sender.sendMessage(send -> send.queueUrl(queue.url())
                .messageBody(body)
                .messageGroupId(queue.isFifo() || group.startsWith("tenant") ? group : null)
                .messageDeduplicationId(queue.isFifo() ? UUID.randomUUID().toString() : null));
        return body;
    }

    /** Returns a short stand-in for each body, in which the group and number can be read. */
    static List<String> labels(List<String> bodies) {
        return bodies.stream()
                .map(body -> body.replaceFirst("^(\\w+/\\d+/)?.*", "$1") + body.hashCode())
                .toList();
    }

    static List<String> labels(Recorder listener) {
        return labels(listener.calls().stream().map(call -> call.getPayload()).toList());
    }

    /** Waits until the listener has had all that was sent, and fails as soon as anything is dead-lettered. */
    void awaitDelivered(Recorder listener) {
        SqsTestBase.patiently()
                .pollInterval(Duration.ofMillis(300))
                .failFast(this::assertNoDeadLetters)
                .untilAsserted(() -> assertThat(labels(sent).stream()
                                .filter(label -> !labels(listener).contains(label)))
                        .as("not delivered")
                        .isEmpty());
    }

    /** Waits as {@link #awaitDelivered} does, and checks that each came once and that nothing is left. */
    void awaitEachOnce(Recorder listener) {
        awaitDelivered(listener);
        queue.awaitEmpty();
        assertNoDeadLetters();
        assertThat(labels(listener)).containsExactlyInAnyOrderElementsOf(labels(sent));
    }

    void assertNoDeadLetters() {
        if (deadLetters.size() > 0) {
            assertThat(TestQueue.plainClient()
                            .receiveMessage(receive -> receive.queueUrl(deadLetters.url())
                                    .maxNumberOfMessages(10)
                                    .waitTimeSeconds(5))
                            .messages())
                    .extracting(message -> message.body()
                            .substring(0, Math.min(56, message.body().length())))
                    .as("dead letters")
                    .isEmpty();
        }
    }

    @Override
    public void close() {
        // Side by side, since each takes seconds to stop.
        Futures.all(instances.stream()
                        .map(app -> CompletableFuture.runAsync(app::close, task -> new Thread(task).start()))
                        .toList())
                .join();
        chunked.close();
        plain.close();
        queue.delete();
        deadLetters.delete();
    }
}
