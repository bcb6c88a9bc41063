package io.chunk4j.sqs.internal.inbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.DropCause;
import io.chunk4j.sqs.internal.format.Trail;
import io.chunk4j.sqs.testing.Bodies;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.services.sqs.model.Message;

/** The decisions that take minutes or hours on a broker. */
class InboxTest extends InboxRig {

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aFailedMessageThatComesBackIsNotBehindTheOnesThatItsCallerSkipped(boolean skippedTimesOutFirst) {
        maxReceiveCount = 2;
        start(100);
        Lease failed = receive("first", "g");
        receive("second", "g");
        for (Delivery delivery : inbox.take(2, false)) {
            inbox.handingOver(delivery, null);
            inbox.handedOver(delivery, "body", null);
        }
        tickAfter(Duration.ofSeconds(1));
        inbox.visibilityChanged(failed.handle, 0, actions);

        Lease again = receive(failed.messageId, "first", "g", 2, Map.of());
        if (skippedTimesOutFirst) {
            tickAfter(Duration.ofSeconds(29));
        }

        assertThat(inbox.take(10, false)).extracting(Delivery::lease).containsExactly(again);
        assertThat(actions.warnings).isEmpty();
    }

    @Test
    void tenThousandPayloadsAreAbandonedAndLeaveNothingBehind() throws IOException {
        maxReceiveCount = 1;
        start(10_000);
        for (int round = 1; round <= 2; round++) {
            IntStream.range(0, 10_000)
                    .forEach(seed -> receive(
                            chunks(seed).get(1).toText(),
                            "g" + seed,
                            1,
                            new Trail(0, Duration.ofHours(24), OTHER, null).toAttributes()));
            assertThat(runtime.localStore().diskUsed()).isPositive();

            tickAfter(Duration.ofMinutes(6));

            assertThat(actions.renew).isEmpty();
            assertThat(actions.release).hasSize(round * 10_000);
            assertThat(actions.delete).isEmpty();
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
    void aFullInboxTurnsAwayPartsButMakesWayForAHead() {
        start(2);
        IntStream.range(0, 3).forEach(seed -> receive(chunks(seed).get(1)));
        chunks(3).forEach(this::receive);

        assertThat(givenUp()).hasSize(2).allMatch(givenUp -> givenUp.cause() == DropCause.TOO_MANY_GROUPS);
        assertThat(inbox.take(10, false)).hasSize(1);
        assertThat(actions.delete).isEmpty();
    }

    @Test
    void aLeaseIsNeverExtendedPastTwelveHours() {
        start(10);
        List<Lease> leases = chunks(1).stream().map(this::receive).toList();

        tickAfter(Duration.ofHours(12).minusSeconds(70));
        assertThat(actions.renew).containsOnlyKeys(leases);
        assertThat(actions.renew.values()).containsOnly(10);

        actions = new BrokerActions();
        tickAfter(Duration.ofSeconds(10));
        assertThat(actions.renew).isEmpty();
        assertThat(actions.release).containsExactlyInAnyOrderElementsOf(leases);
    }

    @Test
    void aListenerThatOutlastsItsTimeoutKeepsItsMemoryAndItsLateDeleteFinishesThePayload() {
        start(10);
        List<Envelope> chunks = chunks(1);
        chunks.forEach(this::receive);
        String handle = deliver();
        inbox.listenerStarted(handle);

        tickAfter(Duration.ofSeconds(31));
        assertThat(actions.release).hasSize(2);
        assertThat(runtime.deliveryBudget().used()).isEqualTo(600);

        Lease again = receive(chunks.get(1));
        inbox.listenerEnded(handle, true);
        inbox.deleted(handle, actions);
        Lease late = receive(chunks.get(2));
        assertThat(actions.delete).containsExactly(again, late);
        assertThat(runtime.deliveryBudget().used()).isZero();
        assertThat(inbox.isEmpty()).isTrue();
    }

    @Test
    void receivingPausesForMessagesThatCanDrainThoughAHeadWaitsForParts() {
        start(10);
        receive(chunks(1).get(0).toText(), "parked");
        IntStream.range(0, 5).forEach(i -> receive("behind the head", "parked"));
        assertThat(inbox.isPaused()).as("only parts can help").isFalse();

        receive("waits for its turn", "other");
        assertThat(inbox.isPaused()).isTrue();
    }

    @Test
    void queuesWithWaitingMessagesDivideOneShareOfTheHeap() {
        start(10);
        Inbox first = inbox;
        receive("x".repeat(200_000), "g");
        assertThat(first.isPaused()).isFalse();

        inbox = newInbox();
        receive("x", "g");
        assertThat(first.isPaused()).isTrue();
        assertThat(inbox.isPaused()).isFalse();

        assertThat(inbox.take(1, false)).hasSize(1);
        assertThat(first.isPaused()).isFalse();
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

        String handle = deliver();
        assertThat(handle).contains(first.get(0).payload().id().toString());
        assertThat(inbox.take(10, false)).isEmpty();
        inbox.deleted(handle, actions);
        tickAfter(Duration.ZERO);
        assertThat(actions.release).containsExactlyElementsOf(evicted);

        second.stream().skip(1).forEach(this::receive);
        assertThat(inbox.take(10, false)).hasSize(1);
    }

    @Test
    void aHeadIsRenewedWhileItIsStitchedAndReleasedByAShutdownMeanwhile() {
        start(10);
        List<Lease> leases = chunks(1).stream().map(this::receive).toList();
        assertThat(inbox.take(1, false)).hasSize(1);

        tickAfter(Duration.ofSeconds(11));
        inbox.stop(actions);

        assertThat(actions.renew).containsOnlyKeys(leases);
        assertThat(actions.release).containsExactlyInAnyOrderElementsOf(leases);
    }

    @Test
    void whatWaitsBehindAMessageThatMayStillBeHiddenTimesOutAndIsNotReleased() {
        start(10);
        for (boolean shutdown : List.of(false, true)) {
            actions = new BrokerActions();
            receive("first", "g");
            deliver();
            List<Lease> behind = List.of(receive("second", "g"), receive("third", "g"));

            if (shutdown) {
                inbox.stop(actions);
            } else {
                tickAfter(Duration.ofSeconds(30));
            }

            assertThat(actions.release).isEmpty();
            assertThat(actions.releaseLater).containsExactly(Map.entry(behind.get(0), 1), Map.entry(behind.get(1), 1));
            assertThat(inbox.isEmpty()).isTrue();
        }
    }

    @Test
    void aGroupThatNoCallerHasIsReleasedInOrder() {
        start(10);
        List<Lease> group =
                List.of(receive(chunks(1).get(0).toText(), "g"), receive("second", "g"), receive("third", "g"));

        inbox.stop(actions);

        assertThat(actions.release).isEqualTo(group);
        assertThat(actions.releaseLater).isEmpty();
    }

    @Test
    void aGroupIsNeverReleasedByTwoRequestsThatCouldOvertakeEachOther() {
        start(100);
        List<List<Lease>> groups = Stream.of("a", "b", "c", "d")
                .map(group -> Stream.of("first", "second", "third")
                        .map(body -> receive(body, group))
                        .toList())
                .toList();

        inbox.stop(actions);

        assertThat(actions.release)
                .isEqualTo(groups.stream().limit(3).flatMap(List::stream).toList());
        assertThat(actions.releaseLater.keySet()).containsExactlyElementsOf(groups.get(3));
    }

    @Test
    void aRenewalThatKeepsFailingIsRetriedEverMoreSlowly() {
        start(10);
        Lease lease = receive(chunks(1).get(1));
        int attempts = 0;
        for (int tick = 0; tick < 600; tick++) {
            tickAfter(Duration.ofMillis(100));
            if (actions.renew.remove(lease) != null) {
                attempts++;
                lease.retrySoon(clock.instant());
            }
        }
        assertThat(attempts).isBetween(6, 12);
    }

    @Test
    void aPayloadNearTheBudgetIsNotOvertakenForEverBySmallerOnesOfAnotherQueue() {
        start(10, 8000, 1 << 20);
        Inbox small = inbox;
        chunks(1).forEach(this::receive);
        String running = deliver();
        Inbox large = newInbox();
        inbox = large;
        EnvelopeChopper.forText(1000)
                .withCompression(Compression.NONE)
                .chop(Bodies.randomText(2, 2400).getBytes(UTF_8))
                .forEach(this::receive);
        assertThat(large.take(1, false)).as("while a small one runs").isEmpty();

        inbox = small;
        chunks(3).forEach(this::receive);
        assertThat(small.take(1, false)).as("a later one, which would fit").isEmpty();
        small.deleted(running, actions);

        assertThat(small.take(1, false)).isEmpty();
        assertThat(large.take(1, false)).hasSize(1);
    }

    @Test
    void aGuessedTimeoutIsNotGivenToAMessageThatHasNotNeededRenewing() {
        start(10);
        Lease lease = new Lease(
                Message.builder().messageId("m").receiptHandle("h").build(),
                clock.instant(),
                null,
                Lease.UNKNOWN_LIMIT);
        clock.advance(Duration.ofSeconds(9));
        lease.renewIfDue(clock.instant(), actions);

        assertThat(actions.renew).isEmpty();
        assertThat(lease.owed(null, clock.instant())).isNull();
    }
}
