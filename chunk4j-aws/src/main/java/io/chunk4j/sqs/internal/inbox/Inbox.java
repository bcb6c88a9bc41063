package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.DropCause;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.Pending;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.settings.Fairness;
import io.chunk4j.internal.settings.Limits;
import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.internal.format.HeadHandle;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;

/**
 * Everything that this instance holds of one queue, and the decisions that span its parts and its whole messages.
 * It never calls the broker. Not thread-safe.
 *
 * <p>A payload's held parts share the fate of its head: deleted after it, and released with it. Their receive counts
 * therefore keep step, and the payload reaches the dead-letter queue, and comes back from it, together.
 */
public final class Inbox {

    /** SQS starts a timeout before its reply gets here, so a redelivery can seem a little early. */
    private static final Duration CLOCK_SLACK = Duration.ofSeconds(2);

    public final PendingPayloads ledger;

    private final DestinationId destinationId;
    private final ChunkRuntime runtime;
    private final @Nullable Fairness fairness;
    private final DeliveryQueue lineup;
    private final ReleaseRules departures;
    private final WaitingShare share;

    /** Messages that callers have, by SQS's receipt handle. */
    private final Map<String, Delivery> out = new HashMap<>();

    public Inbox(DestinationId destinationId, ChunkRuntime runtime, PartSpace room, WaitingShare share) {
        this.share = share;
        this.destinationId = destinationId;
        this.runtime = runtime;
        this.fairness = runtime.policy(destinationId.name()).fairness();
        this.ledger = new PendingPayloads(destinationId, runtime, room);
        this.lineup = new DeliveryQueue(runtime.deliveryBudget(), share, fairness);
        this.departures = new ReleaseRules(ledger, lineup, out);
    }

    public boolean isEmpty() {
        return out.isEmpty() && lineup.waitingCount() == 0 && ledger.all().isEmpty();
    }

    public boolean hasMessagesOut() {
        return !out.isEmpty();
    }

    public boolean isFair() {
        return fairness != null;
    }

    /** Tells whether other clients' messages may be on the queue behind those that are waiting here. */
    public boolean shouldReadAhead() {
        return isFair() && lineup.waitingCount() > 0;
    }

    public boolean awaitsChunks() {
        return ledger.all().stream().anyMatch(payload -> !payload.isComplete());
    }

    public boolean hasParkedHead() {
        return ledger.all().stream().anyMatch(PendingPayload::awaitsParts);
    }

    /** Tells whether receiving should pause. It does not while all that waits needs parts, or nothing could move. */
    public boolean isBackedUp() {
        return isFullerThan(share.bytesPerQueue() / 2, runtime.limits().maxPendingPayloads() / 2) && lineup.canDrain();
    }

    /** Tells whether an ordinary message can go straight to the caller. */
    public boolean canBypass(Message message) {
        return !isFair()
                && !lineup.hasLane(message.messageId())
                && !lineup.hasLane(message.attributesAsStrings().getOrDefault("MessageGroupId", ""));
    }

    /** Takes the messages of one reply from SQS. */
    public void add(List<Arrival> arrivals, BrokerActions effects) {
        // SQS gave these again, so their earlier leases are over, and so are those of whatever waited behind them.
        arrivals.forEach(arrival -> forgetEarlierReceive(arrival, effects));
        arrivals.stream()
                .filter(arrival -> !arrival.refused())
                .mapToLong(arrival -> arrival.sentAt())
                .min()
                .ifPresent(ledger::olderMessageMoved);
        Set<String> closedLanes = new HashSet<>();
        for (Arrival arrival : arrivals) {
            // What follows a refused message in its FIFO group must not overtake it, so it is left to time out as well.
            if (!closedLanes.contains(arrival.lane()) && (arrival.refused() || !add(arrival, effects))) {
                closedLanes.add(arrival.lane());
            }
        }
        Limits limits = runtime.limits();
        while (isFullerThan(limits.waitingMemory(), limits.maxPendingPayloads())
                && lineup.waitingCount() > MessageSize.MAX_BATCH_ENTRIES) {
            List<Delivery> waiting = lineup.waiting();
            Delivery youngest = waiting.get(waiting.size() - 1);
            if (youngest.payload != null) {
                report(youngest.payload, DropCause.NO_SPACE, effects);
            }
            abandon(youngest, new BrokerActions());
        }
    }

    private boolean add(Arrival arrival, BrokerActions effects) {
        Arrival.Chopped chunk = arrival.chunk();
        if (chunk == null) {
            enqueue(arrival, null);
            return true;
        }
        if (chunk.envelope().isCancellation()) {
            effects.delete.add(arrival.lease());
            finish(chunk.key(), true, effects);
            return true;
        }
        if (ledger.dropIfFinished(arrival, chunk, effects)) {
            return true;
        }
        PendingPayload payload = ledger.open(arrival, chunk, effects);
        if (payload == null) {
            return false;
        }
        if (!chunk.envelope().isHead()) {
            addPart(payload, arrival.lease(), chunk.envelope(), effects);
        } else if (payload.delivery != null) {
            ledger.addDuplicateHead(payload, arrival.lease(), effects);
        } else {
            ledger.addHead(payload, effects);
            payload.delivery = enqueue(arrival, payload);
        }
        return true;
    }

    private void addPart(PendingPayload payload, Lease lease, Envelope part, BrokerActions effects) {
        try {
            ledger.addPart(payload, lease, part, effects);
        } catch (RuntimeException e) {
            System.getLogger(Inbox.class.getName())
                    .log(
                            Level.WARNING,
                            "Could not hold " + part + " of " + destinationId + ", so it is left on the queue: " + e);
        }
    }

    private Delivery enqueue(Arrival arrival, @Nullable PendingPayload payload) {
        Delivery delivery = new Delivery(arrival, payload, fairness == null ? "" : arrival.client(fairness.header()));
        lineup.add(delivery);
        return delivery;
    }

    private void forgetEarlierReceive(Arrival arrival, BrokerActions effects) {
        Delivery earlier = lineup.find(arrival);
        if (earlier == null) {
            return;
        }
        if (!earlier.taken) {
            // The parts are still good: only the head's lease was lost.
            lineup.behind(earlier).forEach(follower -> abandon(follower, new BrokerActions()));
            departures.end(earlier);
        } else if (earlier.payload == null || earlier.mayBeVisibleBy(now().plus(CLOCK_SLACK))) {
            lineup.behind(earlier).forEach(follower -> abandon(follower, new BrokerActions()));
            departures.takeBack(earlier, false, effects);
        }
    }

    /** Returns up to {@code max} messages for a caller. Each must then be {@link #handedOver} or {@link #abandon}ed. */
    public List<Delivery> take(int max) {
        List<Delivery> taken = lineup.take(max);
        taken.forEach(delivery -> out.put(delivery.lease().handle, delivery));
        return taken;
    }

    /** Notes that a caller has a message until the deadline. */
    public void handedOver(Delivery delivery, Instant deadline) {
        delivery.deadline = deadline;
        ledger.olderMessageMoved(delivery.arrival.sentAt());
    }

    /** Notes ordinary messages that went straight to the caller. */
    public void bypassed(List<Message> messages) {
        if (!ledger.all().isEmpty()) {
            messages.stream()
                    .mapToLong(message -> Arrival.sentAt(message))
                    .min()
                    .ifPresent(ledger::olderMessageMoved);
        }
    }

    public void deleted(String handle, BrokerActions effects) {
        HeadHandle head = HeadHandle.parse(handle);
        Delivery delivery = out.get(HeadHandle.unwrap(handle));
        if (delivery != null) {
            departures.end(delivery);
        }
        if (head != null) {
            finish(head.key(), head.hasParts(), effects);
        }
    }

    /** Deletes what is held of a payload that needs no delivery any more. */
    public void finish(PayloadKey key, boolean inStore, BrokerActions effects) {
        PendingPayload payload = ledger.get(key);
        if (payload != null) {
            // A head that a listener has is deleted by that listener.
            if (payload.delivery != null && !payload.delivery.taken) {
                effects.delete.add(payload.delivery.lease());
                departures.end(payload.delivery);
            }
            effects.delete.addAll(payload.leases());
            payload.held.clear();
            ledger.remove(payload);
        }
        ledger.markFinished(key);
        if (inStore && ledger.isDurable()) {
            effects.finish.add(key);
        }
    }

    /** Notes a change before it is sent, because a poll can bring the message back before SQS has answered. */
    public void visibilityChanging(String handle, int seconds) {
        Delivery delivery = out.get(HeadHandle.unwrap(handle));
        if (delivery != null) {
            delivery.askedDeadline = now().plusSeconds(seconds);
        }
    }

    public void visibilityChanged(String handle, int seconds, BrokerActions effects) {
        Delivery delivery = out.get(HeadHandle.unwrap(handle));
        if (delivery != null && !delivery.ended) {
            delivery.deadline = now().plusSeconds(seconds);
            if (seconds == 0) {
                departures.takeBack(delivery, true, effects);
            }
        }
    }

    public void listenerStarted(String handle) {
        Delivery delivery = out.get(HeadHandle.unwrap(handle));
        if (delivery != null) {
            delivery.inListener = true;
        }
    }

    /** After a success the container keeps the payload until it has acknowledged, so its memory stays counted. */
    public void listenerEnded(String handle, boolean succeeded) {
        Delivery delivery = out.get(HeadHandle.unwrap(handle));
        if (delivery != null) {
            delivery.inListener = false;
            lineup.freeSlot(delivery);
            if (!succeeded) {
                delivery.freeMemory();
            }
            if (delivery.ended) {
                departures.end(delivery);
            }
        }
    }

    /** Acts on the passing of time, and returns the leases that are due for renewal. */
    public List<Lease> tick(BrokerActions effects) {
        Instant now = now();
        out.values().stream()
                .filter(delivery -> !delivery.ended && delivery.deadline != null && !delivery.deadline.isAfter(now))
                .toList()
                .forEach(delivery -> departures.takeBack(delivery, false, effects));
        for (PendingPayload payload : ledger.overdue()) {
            if (payload.equals(ledger.get(payload.key))) {
                report(payload, DropCause.TIMED_OUT, effects);
                departures.handBack(payload, effects);
            }
        }
        List<Delivery> waiting = lineup.waiting();
        waiting.stream()
                .filter(delivery -> delivery.lease().isSpent(now))
                .forEach(delivery -> abandon(delivery, effects));
        ledger.admitWaiting(effects);
        Stream<Lease> parts = ledger.all().stream()
                .flatMap(payload -> payload.held.values().stream())
                .map(PendingPayload.Held::lease);
        Stream<Lease> messages = Stream.concat(
                        waiting.stream().filter(delivery -> !delivery.ended),
                        out.values().stream().filter(Delivery::isInHandover))
                .map(Delivery::lease);
        return Stream.concat(messages, parts).filter(lease -> lease.isDue(now)).toList();
    }

    /** Releases everything that no caller has. */
    public void releaseAll(BrokerActions effects) {
        lineup.waiting().forEach(delivery -> abandon(delivery, effects));
        out.values().stream().filter(Delivery::isInHandover).toList().forEach(delivery -> abandon(delivery, effects));
        List.copyOf(out.values()).forEach(delivery -> departures.takeBack(delivery, false, effects));
        List.copyOf(ledger.all()).forEach(payload -> departures.handBack(payload, effects));
    }

    public List<Pending> pending() {
        return ledger.all().stream()
                .filter(payload -> payload.delivery == null || !payload.delivery.taken)
                .map(payload ->
                        new Pending(destinationId, payload.info, payload.since, payload.missing(), payload.heldBytes))
                .toList();
    }

    /** Gives up a message that no caller has, with its parts and with what waits behind it. */
    public void abandon(Delivery delivery, BrokerActions effects) {
        departures.abandon(delivery, effects);
    }

    private void report(PendingPayload payload, DropCause cause, BrokerActions effects) {
        effects.reports.add(new TransportEvent.GivenUp(destinationId, payload.info.id(), cause, payload.missing()));
    }

    private boolean isFullerThan(long bytes, int count) {
        return lineup.waitingBytes() > bytes || lineup.waitingCount() > count;
    }

    private Instant now() {
        return runtime.clock().instant();
    }
}
