package io.chunk4j.sqs.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.sqs.internal.inbox.Lease;
import io.chunk4j.sqs.testing.Bodies;
import io.chunk4j.wire.Envelope;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the real decisions of up to 64 instances against a simulated queue. Each run follows from its seed. */
class FleetSimulationTest {

    private static final int SEEDS = Integer.getInteger("simulation.seeds", 1);
    private static final Duration ENOUGH = Duration.ofMinutes(30);

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 8})
    void everyMessageIsDeliveredOnceAndNothingIsDeadLettered(int size) {
        for (int seed = 0; seed < 8 * SEEDS; seed++) {
            int limit = List.of(1, 2, 3, Lease.NO_LIMIT).get(seed % 4);
            boolean fifo = seed / 4 % 2 == 1;
            try (Fleet fleet = new Fleet(seed, size, fifo, limit)) {
                fleet.oneSlowIn = 100;
                fleet.listenerMillis = fleet.time.random.nextInt(3) == 0 ? 1500 : 20;
                fleet.produce(15, fleet.time.random.nextBoolean() ? 0 : 300);

                runToTheEnd(fleet, seed);

                assertThat(fleet.queue.deadLetters).as("seed %d", seed).isEmpty();
                assertThat(fleet.calls).as("seed %d", seed).doesNotHaveDuplicates();
                if (fifo) {
                    assertThat(fleet.calls.stream()
                                    .collect(Collectors.groupingBy(body -> body.substring(0, 2)))
                                    .values())
                            .as("seed %d", seed)
                            .allSatisfy(group -> assertThat(group).isSorted());
                }
            }
        }
    }

    @Test
    @Tag("slow")
    void soItIsWithSixtyFourInstances() {
        everyMessageIsDeliveredOnceAndNothingIsDeadLettered(64);
    }

    @ParameterizedTest
    @CsvSource({"2, 0", "3, 30", "8, 0", "2, 5000", "8, 5000"})
    void aHeadThatIsSentTwiceNeitherStallsItsPayloadNorIsDeadLettered(int size, long millis) {
        for (int seed = 0; seed < 2 * SEEDS; seed++) {
            try (Fleet fleet = new Fleet(seed, size, false, 1)) {
                fleet.repeatHeadsAfter = millis;
                fleet.produce(10, 300);

                runToTheEnd(fleet, seed);

                assertThat(fleet.queue.deadLetters).as("seed %d", seed).isEmpty();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 5, 16})
    void crashesAndRestartsDeadLetterOnlyLeftoversOfDeliveredPayloads(int size) {
        for (int seed = 0; seed < 4 * SEEDS; seed++) {
            // Each of the four can cost a head one receive.
            try (Fleet fleet = new Fleet(seed, size, seed % 2 == 1, 10)) {
                fleet.oneSlowIn = 100;
                fleet.produce(15, seed / 2 % 2 * 300L);
                IntStream.range(0, 4).forEach(i -> fleet.replaceOne(fleet.time.random.nextInt(5000), i % 2 == 0));

                runToTheEnd(fleet, seed);

                assertThat(fleet.queue.deadLetters)
                        .as("seed %d", seed)
                        .allMatch(dead -> Envelope.isEnvelope(dead.message.body())
                                && Envelope.fromText(dead.message.body()).index() > 0);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void partsThatHaveTravelledFollowAFailingHeadToTheDeadLetterQueue(int limit) {
        for (int seed = 0; seed < 2 * SEEDS; seed++) {
            try (Fleet fleet = new Fleet(seed, 4, seed % 2 == 1, limit)) {
                fleet.listenersFail = true;
                fleet.produce(1, 300);

                fleet.time.runUntil(
                        () -> fleet.queue.deadLetters.stream()
                                .anyMatch(dead -> Envelope.isEnvelope(dead.message.body())),
                        ENOUGH);
                fleet.time.runUntil(() -> false, Duration.ofSeconds(10));

                assertThat(fleet.queue.deadLetters.stream()
                                .map(dead -> dead.message.body())
                                .filter(Envelope::isEnvelope)
                                .map(body -> Envelope.fromText(body).index()))
                        .as("seed %d", seed)
                        .containsExactlyInAnyOrder(0, 1, 2, 3, 4, 5);
                assertThat(fleet.calls.stream().filter(body -> body.length() > 100))
                        .hasSize(limit);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void partsWithoutAHeadComeToRestAndAreDeadLetteredOnceEach(boolean fifo) {
        try (Fleet fleet = new Fleet(1, 4, fifo, 3)) {
            fleet.produce(3, 300);
            runToTheEnd(fleet, 1);
            List<String> parts = Fleet.chop(Bodies.randomText(1, 500)).stream()
                    .skip(1)
                    .map(Envelope::toText)
                    .toList();
            parts.forEach(part -> fleet.queue.send(part, null, Map.of()));

            fleet.time.runUntil(() -> false, Duration.ofMinutes(1));
            long receives = fleet.queue.partReceives;
            fleet.time.runUntil(() -> false, Fleet.ABANDON_AFTER.minusMinutes(2));
            assertThat(fleet.queue.partReceives).isEqualTo(receives);
            assertThat(fleet.queue.deadLetters).isEmpty();

            assertThat(fleet.time.runUntil(fleet.queue::isEmpty, Duration.ofMinutes(2)))
                    .isTrue();
            assertThat(fleet.queue.deadLetters)
                    .extracting(dead -> dead.message.body())
                    .containsExactlyInAnyOrderElementsOf(parts);
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "2, 2", "4, 3", "8, 5"})
    void aSmallFleetReceivesEachPartOnlyAFewTimesAndWithinASecond(int size, double receives) {
        Fleet.Cost cost = cost(size, false, 1000);

        assertThat(cost.receivesAPart()).isLessThanOrEqualTo(receives);
        assertThat(cost.medianSeconds()).isLessThan(1);
    }

    @ParameterizedTest
    @ValueSource(ints = {300, 1000, 2000})
    void notesDoNotPileUpOnASlowQueue(int millis) {
        try (Fleet fleet = new Fleet(millis, 3, true, 3)) {
            fleet.slowerByMillis = millis;
            fleet.produce(30, 0);

            fleet.time.runUntil(fleet.undelivered::isEmpty, ENOUGH);

            assertThat(fleet.undelivered).isEmpty();
            assertThat(fleet.queue.deadLetters).isEmpty();
            assertThat(fleet.cost().notesAPayload()).isLessThan(10);
        }
    }

    @Test
    void oneInstanceSendsNothingForAFifoBacklog() {
        assertThat(cost(1, true, 0))
                .extracting(Fleet.Cost::receivesAPart, Fleet.Cost::notesAPayload)
                .containsExactly(1.0, 0.0);
    }

    /** Prints the table in docs/sqs.md. */
    @Test
    @Tag("slow")
    void evenTheLargestFleetCompletesEveryPayload() {
        for (int size : List.of(1, 2, 4, 8, 16, 32, 64)) {
            StringBuilder row = new StringBuilder("| " + size + " |");
            for (Fleet.Cost cost : List.of(
                    cost(size, false, 1000), cost(size, false, 0), cost(size, true, 1000), cost(size, true, 0))) {
                row.append(" %.1f / %.0f / %.1f s |"
                        .formatted(cost.receivesAPart(), cost.notesAPayload(), cost.medianSeconds()));
            }
            System.out.println(row);
        }
    }

    private static Fleet.Cost cost(int size, boolean fifo, long intervalMillis) {
        try (Fleet fleet = new Fleet(size, size, fifo, 3)) {
            fleet.produce(90, intervalMillis);
            runToTheEnd(fleet, size);
            assertThat(fleet.queue.deadLetters).isEmpty();
            return fleet.cost();
        }
    }

    /** Runs until everything is delivered and the queue is empty, and checks that only polls go on after that. */
    private static void runToTheEnd(Fleet fleet, int seed) {
        fleet.time.runUntil(() -> fleet.undelivered.isEmpty() && fleet.queue.isEmpty(), ENOUGH);
        assertThat(fleet.undelivered)
                .as("undelivered with seed %d; warnings: %s", seed, fleet.warnings)
                .isEmpty();

        // Requests may still be on their way.
        fleet.time.runUntil(() -> false, Duration.ofSeconds(15));
        assertThat(fleet.time.runUntil(fleet.queue::isEmpty, ENOUGH))
                .as("queue empty with seed %d", seed)
                .isTrue();
        long writes = fleet.queue.writes;
        fleet.time.runUntil(() -> false, Duration.ofSeconds(45));
        assertThat(fleet.queue.writes)
                .as("requests with no work, with seed %d", seed)
                .isEqualTo(writes);
    }
}
