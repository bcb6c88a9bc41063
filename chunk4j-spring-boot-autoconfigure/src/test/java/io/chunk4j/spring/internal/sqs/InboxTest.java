package io.chunk4j.spring.internal.sqs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.DropCause;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.runtime.Limits;
import io.chunk4j.internal.runtime.Occurrence;
import io.chunk4j.internal.runtime.Policy;
import io.chunk4j.internal.runtime.Retention;
import io.chunk4j.spring.support.Payloads;
import io.chunk4j.spring.support.SettableClock;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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
            QueueAddress.of("https://sqs.eu-west-1.amazonaws.com/123456789012/orders");

    private final SettableClock clock = new SettableClock();
    private final Effects effects = new Effects();
    private ChunkRuntime runtime;
    private Inbox inbox;

    @TempDir
    Path spill;

    private void start(int maxPending) {
        Limits limits = new Limits(Duration.ofMinutes(5), maxPending, 4 << 20, 8 << 20, spill, 10, 0, 0);
        runtime = new ChunkRuntime(limits, name -> Policy.DEFAULT, Retention.DEFAULT, () -> null, clock);
        inbox = new Inbox(QUEUE.place(), runtime, new Room(runtime.localStore()));
    }

    @AfterEach
    void stop() {
        runtime.close();
    }

    private static List<Envelope> chunks(int seed) {
        return EnvelopeChopper.forText(300)
                .withCompression(Compression.NONE)
                .chop(Payloads.randomText(seed, 300).getBytes(UTF_8));
    }

    private Lease receive(Envelope chunk) {
        String id = UUID.randomUUID().toString();
        Message message = Message.builder()
                .messageId(id)
                .receiptHandle("handle-" + id)
                .body(chunk.toText())
                .attributesWithStrings(Map.of("SentTimestamp", Long.toString(clock.millis())))
                .build();
        Lease lease = new Lease(message, clock.instant(), Duration.ofSeconds(30));
        inbox.add(List.of(Arrival.read(message, lease, QUEUE, Policy.DEFAULT, occurrence -> {})), effects);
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
                .allMatch(report ->
                        report instanceof Occurrence.GivenUp givenUp && givenUp.cause() == DropCause.TOO_MANY_GROUPS);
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
        assertThat(runtime.deliveryBudget().used()).isEqualTo(300);

        Lease again = receive(chunks.get(1));
        inbox.listenerEnded(handle, true);
        inbox.deleted(handle, effects);
        Lease late = receive(chunks.get(2));
        assertThat(effects.delete).containsExactly(again, late);
        assertThat(runtime.deliveryBudget().used()).isZero();
        assertThat(inbox.isEmpty()).isTrue();
    }
}
