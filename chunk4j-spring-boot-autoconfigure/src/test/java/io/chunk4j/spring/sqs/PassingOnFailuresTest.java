package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.rig.Logs;
import io.chunk4j.spring.support.ChildJvm;
import io.chunk4j.spring.support.Payloads;
import io.chunk4j.sqs.internal.format.Note;
import io.chunk4j.wire.Envelope;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;

/** What becomes of parts when something does go wrong. A count of 0 stands for no redrive policy. */
@Execution(ExecutionMode.CONCURRENT)
class PassingOnFailuresTest extends SqsTestBase {

    private static final String PAYLOAD = Payloads.randomText(1, 8 * KIB);

    private final List<String> chunks = chop(PAYLOAD, Fleet.PARTS);
    private final List<String> parts = chunks.subList(1, chunks.size());
    private final Recorder listener = new Recorder();

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void partsWhoseHeadNeverComesAreDeadLetteredOnceEach(int maxReceiveCount) {
        Fleet fleet = closeAfterwards(new Fleet(false, maxReceiveCount, 2));
        fleet.startAll(2, listener, "chunk4j.stitch.abandon-after=8s");

        parts.forEach(fleet.queue::put);

        fleet.deadLetters.awaitSize(parts.size());
        fleet.queue.awaitEmpty();
        assertThat(Stream.generate(() ->
                                take(TestQueue.plainClient(), fleet.deadLetters).body())
                        .limit(parts.size()))
                .containsExactlyInAnyOrderElementsOf(parts);
        assertThat(fleet.deadLetters.size()).isZero();
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(ints = {1, Fleet.NO_REDRIVE})
    void partsWithoutAHeadComeToRestUntilItComes(int maxReceiveCount) {
        Fleet fleet = closeAfterwards(new Fleet(false, maxReceiveCount, 120));
        fleet.startAll(2, listener);

        parts.forEach(fleet.queue::put);

        AtomicInteger last = new AtomicInteger(-1);
        patiently().pollInterval(Duration.ofSeconds(5)).until(() -> last.getAndSet(fleet.partReceives()) == last.get());
        assertThat(fleet.queue.inFlight()).isEqualTo(parts.size());
        fleet.sent.add(PAYLOAD);
        fleet.queue.put(chunks.get(0));
        fleet.awaitEachOnce(listener);
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({"false,1", "false,2", "false,3", "true,2"})
    void aPayloadThatAlwaysFailsIsDeadLetteredWholeAndCanBeRedriven(boolean fifo, int maxReceiveCount) {
        Fleet fleet = closeAfterwards(new Fleet(fifo, maxReceiveCount, 3));
        AtomicBoolean broken = new AtomicBoolean(true);
        Recorder failing = new Recorder(message -> {
            if (broken.get()) {
                throw new IllegalStateException("Told to fail");
            }
        });
        fleet.startAll(3, failing);
        parts.forEach(fleet.queue::put);
        patiently().until(() -> fleet.partReceives() >= parts.size());

        fleet.queue.put(chunks.get(0));

        fleet.deadLetters.awaitSize(chunks.size());
        fleet.queue.awaitEmpty();
        int failures = failing.calls().size();
        assertThat(failures).isEqualTo(maxReceiveCount);
        broken.set(false);
        fleet.deadLetters.redriveTo(fleet.queue);
        failing.awaitCalls(failures + 1);
        fleet.queue.awaitEmpty();
        fleet.assertNoDeadLetters();
        assertThat(failing.digests()).containsOnly(Payloads.digest(PAYLOAD)).hasSize(failures + 1);
    }

    /** The kill spends a receive like any failure, so a count of 1 would dead-letter the spare copies. */
    @Tag("slow")
    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void aKillBetweenSendingAPartAgainAndDeletingItLeavesNoSpareCopy(int maxReceiveCount) {
        Fleet fleet = closeAfterwards(new Fleet(false, maxReceiveCount, 5));
        ChildJvm child = closeAfterwards(ChildConsumer.start(fleet.queue, "-Dhang=passing"));
        child.awaitLine(ChildConsumer.READY);
        parts.forEach(fleet.queue::put);
        child.awaitLines(ChildConsumer.CHUNK, parts.size());
        Note note = new Note(
                "0123abcd", List.of(Envelope.fromText(chunks.get(0)).payload().id()));
        TestQueue.plainClient()
                .sendMessage(send -> send.queueUrl(fleet.queue.url())
                        .messageBody(Note.newBody())
                        .messageAttributes(note.toAttributes()));
        child.awaitLine(ChildConsumer.DELETING);

        child.kill();

        assertThat(fleet.queue.size()).isGreaterThan(parts.size());

        fleet.sent.add(PAYLOAD);
        fleet.queue.put(chunks.get(0));
        fleet.start(listener);
        fleet.awaitEachOnce(listener);
    }

    @SqsTest
    void aConsumerThatMayNotSendKeepsItsPartsAndWarnsOnce() {
        Fleet fleet = closeAfterwards(new Fleet(false, 1, 120));
        Logs logs = closeAfterwards(new Logs());
        fleet.wire.deny(request -> request instanceof SendMessageRequest || request instanceof SendMessageBatchRequest);
        fleet.start(listener);
        // It first tries to send when it asks for the missing part.
        chunks.subList(0, chunks.size() - 1).forEach(fleet.queue::put);
        patiently().until(() -> !logs.about(fleet.queue.name()).isEmpty());

        fleet.sent.add(PAYLOAD);
        fleet.queue.put(chunks.get(chunks.size() - 1));

        fleet.awaitEachOnce(listener);
        assertThat(logs.about(fleet.queue.name())).singleElement().asString().contains("sqs:SendMessage");
    }

    @Tag("slow")
    @SqsTest
    void aPayloadOfManyPartsCompletesWhileAFairQueueServesOthersFirst() {
        ShuffledSqs fair = closeAfterwards(new ShuffledSqs(1, 0));
        Fleet fleet = closeAfterwards(new Fleet(false, 1, 120));
        String large = fleet.send("tenantA", 100 * KIB);
        Recorder refilling = new Recorder(message -> {
            if (message.getPayload().equals("other")) {
                fleet.queue.put("other");
            }
        });
        // Each of them is replaced before it is deleted, and more wait than the listener takes, so they never run out.
        IntStream.range(0, 60).forEach(i -> fleet.queue.put("other"));

        fleet.start(refilling, fair.property());

        fleet.awaitDelivered(refilling);
        assertThat(refilling.digests()).containsOnlyOnce(Payloads.digest(large)).contains(Payloads.digest("other"));
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({"false,1", "false,3", "true,1", "true,0"})
    void payloadsCompleteWhenTheirPartsTogetherPassTheInFlightLimit(boolean fifo, int maxReceiveCount) {
        Fleet fleet = closeAfterwards(new Fleet(fifo, maxReceiveCount, 120));
        fleet.wire.limitInFlight(fleet.queue.url(), 20);
        IntStream.range(0, 6).forEach(i -> fleet.sent.add(Payloads.randomText(i, 8 * KIB)));
        List<List<String>> payloads =
                fleet.sent.stream().map(payload -> chop(payload, Fleet.PARTS)).toList();
        payloads.forEach(payload -> payload.stream().skip(1).forEach(fleet.queue::put));
        payloads.forEach(payload -> fleet.queue.put(payload.get(0)));
        fleet.send("other", 10);

        fleet.start(listener);

        fleet.awaitEachOnce(listener);
    }
}
