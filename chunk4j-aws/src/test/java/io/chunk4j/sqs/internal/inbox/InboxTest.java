package io.chunk4j.sqs.internal.inbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.DropCause;
import io.chunk4j.internal.pipeline.Unpacker;
import io.chunk4j.internal.report.Reporter;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.settings.Limits;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.internal.settings.Retention;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.format.HeadHandle;
import io.chunk4j.sqs.testing.Bodies;
import io.chunk4j.sqs.testing.TestClock;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import software.amazon.awssdk.services.sqs.model.Message;

/** The decisions that take minutes or hours on a broker, on a clock that the test moves. */
class InboxTest {

    private static final QueueAddress QUEUE =
            QueueAddress.of("https://sqs.eu-west-1.amazonaws.com/123456789012/orders.fifo");

    private final TestClock clock = new TestClock();
    private final BrokerActions effects = new BrokerActions();
    private ChunkRuntime runtime;
    private WaitingShare share;
    private Inbox inbox;

    @TempDir
    Path spill;

    private void start(int maxPending) {
        start(maxPending, 4 << 20, 8 << 20);
    }

    private void start(int maxPending, long maxMemory, long maxDisk) {
        Limits limits = new Limits(Duration.ofMinutes(5), maxPending, maxMemory, maxDisk, spill, 10, 0, 0);
        runtime = new ChunkRuntime(limits, name -> Policy.DEFAULT, Retention.DEFAULT, () -> null, clock.asClock());
        share = new WaitingShare(limits.waitingMemory());
        inbox = newInbox();
    }

    private Inbox newInbox() {
        return new Inbox(QUEUE.destinationId(), runtime, new PartSpace(runtime.localStore()), share);
    }

    @AfterEach
    void stop() {
        runtime.close();
    }

    private static List<Envelope> chunks(int seed) {
        return EnvelopeChopper.forText(300)
                .withCompression(Compression.NONE)
                .chop(Bodies.randomText(seed, 300).getBytes(UTF_8));
    }

    private Lease receive(Envelope chunk) {
        return receive(chunk.toText(), UUID.randomUUID().toString());
    }

    private Lease receive(String body, String group) {
        String id = UUID.randomUUID().toString();
        Message message = Message.builder()
                .messageId(id)
                .receiptHandle("handle-" + id)
                .body(body)
                .attributesWithStrings(Map.of("SentTimestamp", Long.toString(clock.millis()), "MessageGroupId", group))
                .build();
        Lease lease = new Lease(message, clock.instant(), Duration.ofSeconds(30));
        inbox.add(
                List.of(Arrival.read(
                        message,
                        lease,
                        QUEUE,
                        Policy.DEFAULT,
                        new Unpacker(new Reporter(), Clock.systemUTC()),
                        event -> {})),
                effects);
        return lease;
    }

    @Test
    void tenThousandPayloadsExpireAndLeaveNothingBehind() throws IOException {
        start(10_000);
        for (int round = 1; round <= 2; round++) {
            IntStream.range(0, 10_000).forEach(seed -> receive(chunks(seed).get(1)));
            assertThat(runtime.localStore().diskUsed()).isPositive();
            clock.advance(Duration.ofMinutes(6));

            assertThat(inbox.tick(effects)).as("leases to renew").isEmpty();

            assertThat(effects.release).hasSize(round * 10_000);
            assertThat(effects.delete).isEmpty();
            assertThat(inbox.isEmpty()).isTrue();
            assertThat(runtime.localStore().memoryUsed()
                            + runtime.localStore().diskUsed()
                            + runtime.deliveryBudget().used())
                    .isZero();
            try (Stream<Path> files = Files.walk(spill)) {
                assertThat(files.filter(Files::isRegularFile)
                                .map(file -> file.getFileName().toString()))
                        .containsExactly("lock");
            }
        }
    }

    @Test
    void aFullLedgerTurnsAwayPartsButMakesWayForAHead() {
        start(2);
        IntStream.range(0, 3).forEach(seed -> receive(chunks(seed).get(1)));
        chunks(3).forEach(this::receive);

        assertThat(effects.reports)
                .hasSize(2)
                .allMatch(report -> report instanceof TransportEvent.GivenUp givenUp
                        && givenUp.cause() == DropCause.TOO_MANY_GROUPS);
        assertThat(inbox.take(10)).hasSize(1);
        assertThat(effects.delete).isEmpty();
    }

    @Test
    void aLeaseIsNeverExtendedPastTwelveHours() {
        start(10);
        List<Lease> leases = chunks(1).stream().map(this::receive).toList();
        clock.advance(Duration.ofHours(12).minusSeconds(70));
        assertThat(inbox.tick(effects))
                .containsExactlyInAnyOrderElementsOf(leases)
                .allMatch(lease -> lease.renew(clock.instant()) == 10);

        clock.advance(Duration.ofSeconds(10));

        assertThat(inbox.tick(effects)).isEmpty();
        assertThat(effects.release).containsExactlyInAnyOrderElementsOf(leases);
    }

    @Test
    void aListenerThatOutlastsItsTimeoutKeepsItsMemoryAndItsLateDeleteFinishesThePayload() {
        start(10);
        List<Envelope> chunks = chunks(1);
        chunks.forEach(this::receive);
        Delivery delivery = inbox.take(1).get(0);
        String handle = new HeadHandle(delivery.payload.key, true, delivery.lease().handle).format();
        inbox.handedOver(delivery, clock.instant().plusSeconds(30));
        inbox.listenerStarted(handle);
        clock.advance(Duration.ofSeconds(31));

        inbox.tick(effects);
        assertThat(effects.release).hasSize(2);
        assertThat(runtime.deliveryBudget().used()).isEqualTo(600);

        Lease again = receive(chunks.get(1));
        inbox.listenerEnded(handle, true);
        inbox.deleted(handle, effects);
        Lease late = receive(chunks.get(2));
        assertThat(effects.delete).containsExactly(again, late);
        assertThat(runtime.deliveryBudget().used()).isZero();
        assertThat(inbox.isEmpty()).isTrue();
    }

    @Test
    void receivingPausesForMessagesThatCanDrainThoughAHeadWaitsForParts() {
        start(10);
        receive(chunks(1).get(0).toText(), "parked");
        IntStream.range(0, 5).forEach(i -> receive("behind the head", "parked"));
        assertThat(inbox.isBackedUp()).as("only parts can help").isFalse();

        receive("waits for its turn", "other");

        assertThat(inbox.isBackedUp()).isTrue();
    }

    @Test
    void queuesWithWaitingMessagesDivideOneShareOfTheHeap() {
        start(10);
        Inbox first = inbox;
        receive("x".repeat(200_000), "g");
        assertThat(first.isBackedUp()).isFalse();

        inbox = newInbox();
        receive("x", "g");
        assertThat(first.isBackedUp()).isTrue();
        assertThat(inbox.isBackedUp()).isFalse();

        assertThat(inbox.take(1)).hasSize(1);
        assertThat(first.isBackedUp()).isFalse();
    }

    @Test
    void aHeadTakesRoomFromAPayloadThatWaitsBehindIt() {
        start(10, 1 << 20, 0);
        EnvelopeChopper chopper = EnvelopeChopper.forText(20_000).withCompression(Compression.NONE);
        List<Envelope> first = chopper.chop(Bodies.randomText(1, 150_000).getBytes(UTF_8));
        List<Envelope> second = chopper.chop(Bodies.randomText(2, 150_000).getBytes(UTF_8));
        receive(first.get(0).toText(), "g");
        receive(second.get(0).toText(), "g");
        List<Lease> evicted = second.stream().skip(1).map(this::receive).toList();
        first.stream().skip(1).forEach(this::receive);

        List<Delivery> taken = inbox.take(10);

        assertThat(taken)
                .extracting(delivery -> delivery.payload.info)
                .containsExactly(first.get(0).payload());
        inbox.deleted(
                new HeadHandle(taken.get(0).payload.key, true, taken.get(0).lease().handle).format(), effects);
        inbox.tick(effects);
        assertThat(effects.release).containsExactlyElementsOf(evicted);
        second.stream().skip(1).forEach(this::receive);
        assertThat(inbox.take(10)).hasSize(1);
    }

    @Test
    void aHeadIsRenewedWhileItIsStitchedAndReleasedByAShutdownMeanwhile() {
        start(10);
        List<Lease> leases = chunks(1).stream().map(this::receive).toList();
        assertThat(inbox.take(1)).hasSize(1);
        clock.advance(Duration.ofSeconds(11));

        List<Lease> renewed = inbox.tick(effects);
        inbox.releaseAll(effects);

        assertThat(List.of(renewed, effects.release))
                .allSatisfy(each -> assertThat(each).containsExactlyInAnyOrderElementsOf(leases));
    }

    @Test
    void whatWaitsBehindAMessageThatMayStillBeHiddenTimesOutAndIsNotReleased() {
        start(10);
        for (boolean shutdown : List.of(false, true)) {
            BrokerActions decided = new BrokerActions();
            receive("first", "g");
            inbox.handedOver(inbox.take(1).get(0), clock.instant().plusSeconds(30));
            List<Lease> behind = List.of(receive("second", "g"), receive("third", "g"));

            if (shutdown) {
                inbox.releaseAll(decided);
            } else {
                clock.advance(Duration.ofSeconds(30));
                inbox.tick(decided);
            }

            assertThat(decided.release).isEmpty();
            assertThat(decided.expire).isEqualTo(Map.of("g", behind));
            assertThat(inbox.isEmpty()).isTrue();
        }
    }

    @Test
    void aGroupThatNoCallerHasIsReleasedInOrder() {
        start(10);
        List<Lease> group =
                List.of(receive(chunks(1).get(0).toText(), "g"), receive("second", "g"), receive("third", "g"));

        inbox.releaseAll(effects);

        assertThat(effects.release).isEqualTo(group);
        assertThat(effects.expire).isEmpty();
    }

    @Test
    void aGroupIsNeverReleasedByTwoRequestsThatCouldOvertakeEachOther() {
        start(100);
        List<List<Lease>> groups = Stream.of("a", "b", "c", "d")
                .map(group -> Stream.of("first", "second", "third")
                        .map(body -> receive(body, group))
                        .toList())
                .toList();

        inbox.releaseAll(effects);

        assertThat(effects.release)
                .isEqualTo(groups.stream().limit(3).flatMap(List::stream).toList());
        assertThat(effects.expire).isEqualTo(Map.of("d", groups.get(3)));
    }

    @Test
    void aRenewalThatKeepsFailingIsRetriedEverMoreSlowly() {
        start(10);
        Lease lease = receive(chunks(1).get(1));
        int attempts = 0;
        for (int tick = 0; tick < 600; tick++) {
            clock.advance(Duration.ofMillis(100));
            if (inbox.tick(effects).contains(lease)) {
                attempts++;
                lease.retrySoon(clock.instant());
            }
        }

        assertThat(attempts).isBetween(6, 12);
    }
}
