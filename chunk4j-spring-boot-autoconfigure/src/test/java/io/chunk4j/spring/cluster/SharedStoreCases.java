package io.chunk4j.spring.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.sqs.Recorder;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.SqsTestBase;
import io.chunk4j.spring.sqs.TestQueue;
import io.chunk4j.spring.store.StoreServer;
import io.chunk4j.spring.support.Payloads;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What consumers on a shared store do when the store fails, and when a head stays away for days. */
abstract class SharedStoreCases extends SqsTestBase {

    static final String LARGE = Payloads.randomText(1, 25 * Payloads.KIB);

    /** The head and four parts. */
    private static final int CHUNKS = 5;

    abstract StoreServer store();

    /** Returns the parts of an application that uses the store. */
    Object[] withStore(Object... parts) {
        return Stream.of(store().properties(), store().autoConfigurations(), List.of(SMALL_CHUNKS), List.of(parts))
                .flatMap(List::stream)
                .toArray();
    }

    void awaitStored(long chunks) {
        patiently().untilAsserted(() -> assertThat(store().storedChunks()).isEqualTo(chunks));
    }

    @Test
    void whileTheStoreIsDownChunksStayOnTheQueueAndSmallMessagesFlow() {
        survives(Duration.ofSeconds(3), 600, store()::stop, store()::start);
    }

    @Test
    @Tag("soak")
    void recoversFromAMinuteWithoutTheStore() {
        survives(Duration.ofMinutes(1), 10, store()::stop, store()::start);
    }

    @Test
    void whileTheStoreIsFullChunksStayOnTheQueueAndSmallMessagesFlow() {
        survives(Duration.ofSeconds(1), 600, () -> store().setFull(true), () -> store().setFull(false));
    }

    private void survives(Duration outage, int visibilitySeconds, Runnable breakStore, Runnable mendStore) {
        TestQueue deadLetters = standardQueue();
        TestQueue queue = standardQueue("VisibilityTimeout=" + visibilitySeconds, deadLetters.asDeadLetterQueue(3));
        Recorder recorder = new Recorder();
        SqsApp app = listening(queue, withStore(recorder));

        breakStore.run();
        try {
            app.template().send(queue.name(), LARGE);
            patiently()
                    .until(() ->
                            app.reported(TransportEvent.ChunkReceived.class).size() >= CHUNKS);
            app.template().send(queue.name(), "small");
            recorder.awaitCalls(1);
            queue.awaitSize(CHUNKS);
            patiently()
                    .during(outage)
                    .until(() -> queue.size() == CHUNKS && recorder.calls().size() == 1);
        } finally {
            mendStore.run();
        }

        recorder.awaitCalls(2);
        app.awaitNothingLeft(queue);
        awaitStored(0);
        assertThat(recorder.digests()).isEqualTo(Recorder.digestsOf("small", LARGE));
        assertThat(deadLetters.size()).isZero();
    }

    @Test
    void partsOutlastAHeadThatWaitsInTheDeadLetterQueueWhileAbandonedOnesExpire() {
        TestQueue deadLetters = standardQueue();
        TestQueue queue = standardQueue("VisibilityTimeout=600", deadLetters.asDeadLetterQueue(1));
        AtomicBoolean broken = new AtomicBoolean(true);
        List<String> handled = new CopyOnWriteArrayList<>();
        SqsApp app = listening(queue, withStore(new Recorder(message -> {
            if (broken.get()) {
                Recorder.timeOutSoon(message);
                throw new IllegalStateException("The listener is broken");
            }
            handled.add(message.getPayload());
        })));
        app.template().send(queue.name(), LARGE);
        queue.put(chop(Payloads.randomText(2, 3000), 2).get(1));
        queue.awaitEmpty();
        deadLetters.awaitSize(1);
        awaitStored(CHUNKS);

        // As long as SQS keeps the head in the dead-letter queue, and then in a backlog after its redrive.
        store().elapse(Duration.ofDays(14 + 14));
        app.runtime().store().removeExpired();
        broken.set(false);
        deadLetters.redriveTo(queue);

        patiently().until(() -> !handled.isEmpty());
        assertThat(Recorder.digestsOf(handled)).isEqualTo(Recorder.digestsOf(LARGE));
        awaitStored(1);
        store().elapse(Duration.ofDays(2));
        app.runtime().store().removeExpired();
        assertThat(store().storedChunks()).isZero();
    }

    /** Prints a measurement, and asserts nothing about speed. */
    @Test
    @Tag("soak")
    void deliversAWaitingHeadDuringALongPollOnceAnotherInstanceStoresTheLastPart() throws InterruptedException {
        TestQueue queue = standardQueue();
        BlockingQueue<Long> callTimes = new LinkedBlockingQueue<>();
        Recorder recorder = new Recorder(message -> callTimes.add(System.nanoTime()));
        SqsApp waiting = listening(queue, withStore(recorder, "spring.cloud.aws.sqs.listener.poll-timeout=20s"));
        ChunkStore other = app(withStore()).runtime().store();
        String destination = "sqs:us-east-1" + URI.create(queue.url()).getPath();
        String payload = Payloads.randomText(3, 2_000_000);
        Random random = new Random(3);
        List<Long> millis = new ArrayList<>();

        for (int sample = 0; sample < 40; sample++) {
            List<Envelope> chunks =
                    chop(payload, 2).stream().map(Envelope::fromText).toList();
            PayloadKey key = new PayloadKey(destination, chunks.get(0).payload().id());
            other.put(key, chunks.get(1));
            queue.put(chunks.get(0).toText());
            patiently()
                    .until(() -> waiting.runtime().reporter().pending().stream()
                            .anyMatch(pending -> pending.missingIndexes().equals(List.of(2))));
            takeTime(random.nextInt(200));
            other.put(key, chunks.get(2));
            long stored = System.nanoTime();
            millis.add(TimeUnit.NANOSECONDS.toMillis(callTimes.take() - stored));
        }

        Collections.sort(millis);
        System.out.printf(
                "%s, from the last part to the listener: median %d ms, 95th percentile %d ms, slowest %d ms%n",
                store().getClass().getSimpleName(), millis.get(19), millis.get(37), millis.get(39));
        assertThat(recorder.digests()).hasSize(40).containsOnly(Payloads.digest(payload));
        awaitStored(0);
    }
}
