package io.chunk4j.sqs.internal.inbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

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
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;

/** Drives one inbox by hand, on a clock that the test moves, and gathers what it decides. */
abstract class InboxRig {

    static final String OTHER = "0000000f";

    final TestClock clock = new TestClock();

    /** Everything that has been decided since the test last replaced it. */
    BrokerActions actions = new BrokerActions();

    QueueAddress queue = QueueAddress.of("https://sqs.eu-west-1.amazonaws.com/123456789012/orders.fifo");
    int maxReceiveCount = Lease.NO_LIMIT;
    ChunkRuntime runtime;
    Inbox inbox;
    private WaitingShare share;

    @TempDir
    Path spill;

    void start(int maxPending) {
        start(maxPending, 4 << 20, 8 << 20);
    }

    void start(int maxPending, long maxMemory, long maxDisk) {
        Limits limits = new Limits(Duration.ofMinutes(5), maxPending, maxMemory, maxDisk, spill, 10, 0, 0);
        runtime = new ChunkRuntime(limits, name -> Policy.DEFAULT, Retention.DEFAULT, () -> null, clock.asClock());
        share = new WaitingShare(limits.waitingMemory());
        inbox = newInbox();
    }

    /** Returns an inbox with a call open, which stays so. */
    Inbox newInbox() {
        Inbox created =
                new Inbox(queue, runtime, new PartSpace(runtime.localStore().capacity()), share, 1);
        created.callStarted();
        return created;
    }

    @AfterEach
    void stop() {
        runtime.close();
    }

    /** Returns a head and two parts. */
    static List<Envelope> chunks(int seed) {
        return EnvelopeChopper.forText(300)
                .withCompression(Compression.NONE)
                .chop(Bodies.randomText(seed, 300).getBytes(UTF_8));
    }

    Lease receive(Envelope chunk) {
        return receive(chunk.toText(), queue.isFifo() ? UUID.randomUUID().toString() : "");
    }

    Lease receive(String body, String group) {
        return receive(body, group, 1, Map.of());
    }

    Lease receive(String body, String group, int receives, Map<String, MessageAttributeValue> attributes) {
        return receive(UUID.randomUUID().toString(), body, group, receives, attributes);
    }

    Lease receive(String id, String body, String group, int receives, Map<String, MessageAttributeValue> attributes) {
        Message message = Message.builder()
                .messageId(id)
                .receiptHandle("handle-" + id + "-" + receives)
                .body(body)
                .messageAttributes(attributes)
                .attributesWithStrings(Map.of(
                        "SentTimestamp",
                        Long.toString(clock.millis()),
                        "MessageGroupId",
                        group,
                        "ApproximateReceiveCount",
                        Integer.toString(receives)))
                .build();
        Lease lease = new Lease(message, clock.instant(), Duration.ofSeconds(30), maxReceiveCount);
        inbox.add(List.of(Arrival.read(message, lease, queue, false, runtime)), 10, actions);
        useLocalStore();
        return lease;
    }

    /** Gives the next message to a caller, and returns the handle that the caller knows it by. */
    String deliver() {
        Delivery delivery = inbox.take(1, false).get(0);
        inbox.handingOver(delivery, null);
        assertThat(inbox.handedOver(delivery, "body", null)).isTrue();
        return delivery.payload == null
                ? delivery.lease().handle
                : new HeadHandle(delivery.payload.key, true, null, delivery.lease().handle).format();
    }

    void tickAfter(Duration time) {
        clock.advance(time);
        int notes = actions.notes.size();
        inbox.tick(actions);
        if (actions.notes.size() > notes) {
            inbox.notesSent();
            inbox.add(List.of(), 10, actions);
        }
        useLocalStore();
    }

    /** Lets time pass a second at a time, so that the inbox is polling all along. */
    void pollFor(Duration time) {
        for (long second = 0; second < time.toSeconds(); second++) {
            tickAfter(Duration.ofSeconds(1));
        }
    }

    void useLocalStore() {
        actions.discard.forEach(PartData::discard);
        actions.keep.keySet().forEach(PartData::keep);
        actions.markFinished.forEach(runtime.localStore()::finish);
        actions.discard.clear();
        actions.keep.clear();
    }

    List<TransportEvent.GivenUp> givenUp() {
        return actions.reports.stream()
                .filter(TransportEvent.GivenUp.class::isInstance)
                .map(TransportEvent.GivenUp.class::cast)
                .toList();
    }
}
