package io.chunk4j.sqs.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.settings.Limits;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.internal.settings.Retention;
import io.chunk4j.internal.store.LocalChunkStore;
import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.testing.Bodies;
import io.chunk4j.sqs.testing.TestClock;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ref.WeakReference;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;

/** What a decorated client does when replies, the heartbeat and the store come in an awkward order. */
@Timeout(120)
class ReceivingRacesTest {

    private static final String URL = "https://sqs.eu-west-1.amazonaws.com/123456789012/orders.fifo";

    private final TestClock clock = new TestClock();
    private final ScriptedSqs sqs = new ScriptedSqs();
    private ChunkRuntime runtime;
    private SqsTransport transport;
    private SqsAsyncClient client;

    @TempDir
    Path spill;

    private void start(long maxMemory, ChunkStore store) {
        Limits limits = new Limits(Duration.ofMinutes(5), 100, maxMemory, 8 << 20, spill, 10, 0, 0);
        runtime = new ChunkRuntime(limits, name -> Policy.DEFAULT, Retention.DEFAULT, () -> store, clock.asClock());
        transport = new SqsTransport(runtime, MessageSize.MAX);
        client = transport.wrap(sqs);
    }

    private void start() {
        start(4 << 20, null);
    }

    @AfterEach
    void stop() {
        sqs.polls.forEach(poll -> poll.cancel(true));
        transport.close();
        runtime.close();
    }

    /** Returns a store that counts as durable, and shows each chunk to a fault before storing it. */
    private ChunkStore durableStore(Consumer<Envelope> beforePut) {
        ChunkStore store = new LocalChunkStore(1 << 20, 0, spill, Retention.DEFAULT, clock.asClock());
        return (ChunkStore) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {ChunkStore.class}, (proxy, method, arguments) -> {
                    if (method.getName().equals("put")) {
                        beforePut.accept((Envelope) arguments[1]);
                    }
                    return method.getName().equals("isDurable") ? true : method.invoke(store, arguments);
                });
    }

    private void loseSpillFiles() {
        try (Stream<Path> files = Files.walk(spill)) {
            for (Path file : files.filter(file -> Files.isRegularFile(file) && !file.endsWith("lock"))
                    .toList()) {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Message message(String id, String group, String body) {
        return Message.builder()
                .messageId(id)
                .receiptHandle(id)
                .body(body)
                .attributesWithStrings(Map.of("MessageGroupId", group))
                .build();
    }

    /** Returns a head and two parts, whose ids and handles are the name and the index. */
    private static Message[] chunks(String name) {
        return EnvelopeChopper.forText(300)
                .withCompression(Compression.NONE)
                .chop(Bodies.randomText(1, 300).getBytes(UTF_8))
                .stream()
                .map(chunk -> message(name + chunk.index(), name + chunk.index(), chunk.toText()))
                .toArray(Message[]::new);
    }

    private CompletableFuture<Message> receive() {
        return client.receiveMessage(
                        receive -> receive.queueUrl(URL).waitTimeSeconds(20).visibilityTimeout(30))
                .thenApply(response -> response.messages().get(0));
    }

    private void delete(Message message) {
        client.deleteMessage(delete -> delete.queueUrl(URL).receiptHandle(message.receiptHandle()))
                .join();
    }

    private static ConditionFactory await() {
        return Awaitility.await()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .atMost(Duration.ofSeconds(30));
    }

    private void awaitPoll() {
        await().until(() -> !sqs.polls.isEmpty());
    }

    private static void awaitCollected(WeakReference<?> reference) {
        await().pollInterval(Duration.ofMillis(500)).until(() -> {
            System.gc();
            return reference.get() == null;
        });
    }

    @Test
    void callsThatAreAnsweredWithWaitingMessagesDoNotEachLeaveALongPollOpen() throws Exception {
        start();
        CompletableFuture<Message> call = receive();
        sqs.reply(IntStream.range(0, 10)
                .mapToObj(i -> message("m" + i, "g", "body"))
                .toArray(Message[]::new));

        for (int i = 1; i < 10; i++) {
            Message earlier = call.get();
            call = receive();
            delete(earlier);
            assertThat(call.get().messageId()).isEqualTo("m" + i);
        }

        assertThat(sqs.polls).hasSizeLessThan(2);
        call = receive();
        sqs.reply(message("later", "h", "body"));
        assertThat(call.get().messageId()).isEqualTo("later");
    }

    @Test
    void aCallDoesNotKeepTheRepliesOfItsEarlierPollsOnTheHeap() throws Exception {
        start();
        CompletableFuture<Message> call = receive();
        Message[] chunks = chunks("a");
        WeakReference<String> body = new WeakReference<>(chunks[1].body());
        sqs.reply(chunks[1]);
        chunks[1] = null;
        awaitPoll();

        awaitCollected(body);

        sqs.reply(chunks[0], chunks[2]);
        assertThat(call.get().body()).hasSize(300);
    }

    @Test
    void theLastPayloadDoesNotStayOnTheHeapAfterItsDelete() throws Exception {
        start();
        CompletableFuture<Message> call = receive();
        sqs.reply(chunks("a"));
        WeakReference<String> body = new WeakReference<>(call.get().body());
        delete(call.get());
        call = null;

        awaitCollected(body);
    }

    @Test
    void aReleaseIsNotOvertakenByARenewalThatIsUnderWay() throws Exception {
        start();
        AtomicInteger passed = new AtomicInteger();
        runtime.reporter().addObserver(event -> passed.addAndGet(event instanceof TransportEvent.PartPassed ? 1 : 0));
        var unused = receive();
        sqs.reply(chunks("a")[1]);
        awaitPoll();
        CompletableFuture<Boolean> renewal = new CompletableFuture<>();
        sqs.changeEnds = renewal;
        clock.advance(Duration.ofSeconds(11));
        await().until(() -> sqs.changes.contains("a1=30"));

        CompletableFuture<Void> stopping =
                CompletableFuture.runAsync(transport::stop, task -> new Thread(task).start());

        // The release has been decided, and waits for the answer to the renewal.
        await().until(() -> passed.get() == 1);
        assertThat(sqs.changes).containsExactly("a1=30");
        renewal.complete(true);
        stopping.get();

        assertThat(sqs.changes).containsExactly("a1=30", "a1=0");
    }

    @Test
    void aHeadThatIsBackBeforeItsListenersReleaseIsAnsweredIsNotReleasedAgain() throws Exception {
        start();
        Message[] chunks = chunks("a");
        CompletableFuture<Message> first = receive();
        sqs.reply(chunks);
        String handle = first.get().receiptHandle();
        CompletableFuture<Boolean> answer = new CompletableFuture<>();
        sqs.changeEnds = answer;
        CompletableFuture<?> release = client.changeMessageVisibility(
                change -> change.queueUrl(URL).receiptHandle(handle).visibilityTimeout(0));

        CompletableFuture<Message> second = receive();
        sqs.reply(chunks[0].toBuilder().receiptHandle("again").build());
        assertThat(second.get().receiptHandle()).endsWith("again");
        answer.complete(true);
        release.get();

        assertThat(sqs.changes).as("the parts stay with the head").isEmpty();
        delete(second.get());
        assertThat(sqs.deleted).containsExactly("again", "a1", "a2");
    }

    @Test
    void whatTheSyncClientsPollBringsAfterAStopIsReleased() throws Exception {
        start();
        SqsClient sync = transport.wrap(sqs.sync());
        CompletableFuture<ReceiveMessageResponse> call = CompletableFuture.supplyAsync(
                () -> sync.receiveMessage(
                        receive -> receive.queueUrl(URL).waitTimeSeconds(20).visibilityTimeout(30)),
                task -> new Thread(task).start());
        Message[] chunks = chunks("a");
        sqs.reply(chunks[1]);
        awaitPoll();

        transport.stop();
        assertThat(call.get().messages()).isEmpty();
        sqs.reply(chunks[2]);

        await().untilAsserted(() -> assertThat(sqs.changes).containsExactly("a1=0", "a2=0"));
    }

    @Test
    void aCancelledCallAbortsItsPoll() {
        start();

        client.receiveMessage(receive -> receive.queueUrl(URL).waitTimeSeconds(20))
                .cancel(true);

        await().untilAsserted(() -> assertThat(sqs.polls).singleElement().matches(CompletableFuture::isCancelled));
    }

    @Test
    void anEventListenerThatBlocksDoesNotStopTheHeartbeat() throws Exception {
        start();
        CompletableFuture<Boolean> entered = new CompletableFuture<>();
        CompletableFuture<Boolean> mayLeave = new CompletableFuture<>();
        runtime.reporter().addObserver(event -> {
            if (event instanceof TransportEvent.PartPassed) {
                entered.complete(true);
                mayLeave.join();
            }
        });
        var unused = receive();
        sqs.reply(chunks("a")[1]);
        awaitPoll();
        clock.advance(Duration.ofHours(12));
        entered.get();

        try {
            unused = receive();
            sqs.reply(chunks("b")[1]);
            await().until(() -> runtime.reporter().pending().size() == 1);
            clock.advance(Duration.ofSeconds(11));
            await().until(() -> sqs.changes.contains("b1=30"));
        } finally {
            mayLeave.complete(true);
        }
    }

    @Test
    void aBatchOfDeletesThatPartlyFailsKeepsThePartsOfTheHeadThatIsLeft() throws Exception {
        start();
        List<DeleteMessageBatchRequestEntry> entries = new ArrayList<>();
        for (String name : List.of("a", "b")) {
            CompletableFuture<Message> call = receive();
            sqs.reply(chunks(name));
            entries.add(DeleteMessageBatchRequestEntry.builder()
                    .id(name)
                    .receiptHandle(call.get().receiptHandle())
                    .build());
        }
        sqs.undeletable = "a0";

        assertThat(client.deleteMessageBatch(delete -> delete.queueUrl(URL).entries(entries))
                        .get()
                        .failed())
                .hasSize(1);

        assertThat(sqs.deleted).containsExactly("b0", "b1", "b2");
    }

    @Test
    void aPayloadWhoseSpillFileIsLostIsDeliveredWhenItComesAgain() throws Exception {
        start(4, null);
        Message[] chunks = chunks("a");
        CompletableFuture<Message> first = receive();
        sqs.reply(chunks[1], chunks[2]);
        awaitPoll();
        loseSpillFiles();
        sqs.reply(chunks[0]);
        assertThatThrownBy(first::get).as("the reply is empty").hasCauseInstanceOf(IndexOutOfBoundsException.class);

        CompletableFuture<Message> second = receive();
        sqs.reply(chunks);

        assertThat(second.get().body()).isEqualTo(Bodies.randomText(1, 300));
        assertThat(sqs.deleted).isEmpty();
    }

    @Test
    void aPayloadThatTheStoreRefusesHoldsUpNoOther() throws Exception {
        Message refused = chunks("a")[1];
        start(4 << 20, durableStore(chunk -> {
            if (chunk.toText().equals(refused.body())) {
                throw new IllegalStateException("This key's node is down");
            }
        }));
        var unused = receive();
        sqs.reply(refused, chunks("b")[1]);

        await().until(() -> {
            clock.advance(Duration.ofMillis(100));
            return sqs.deleted.contains("b1");
        });

        assertThat(sqs.deleted).containsExactly("b1");
    }

    @Test
    void aPartWhoseSpillFileIsLostOnItsWayToTheStoreIsLeftToComeAgain() throws Exception {
        start(4, durableStore(chunk -> loseSpillFiles()));
        Message[] chunks = chunks("a");
        CompletableFuture<Message> call = receive();
        sqs.reply(chunks);
        await().until(() -> sqs.deleted.contains("a1"));

        clock.advance(Duration.ofSeconds(11));
        await().until(() -> sqs.changes.contains("a0=30"));

        assertThat(sqs.changes).containsExactly("a0=30");
        sqs.reply(chunks[2]);
        assertThat(call.get().body()).isEqualTo(Bodies.randomText(1, 300));
    }
}
