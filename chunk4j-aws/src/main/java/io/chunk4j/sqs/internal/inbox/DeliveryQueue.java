package io.chunk4j.sqs.internal.inbox;

import static java.util.Objects.requireNonNull;

import io.chunk4j.internal.budget.Budget;
import io.chunk4j.internal.budget.ClientSlots;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.format.ObjectRef;
import io.chunk4j.internal.pipeline.SpooledPayload;
import io.chunk4j.internal.pipeline.Unpacker;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.settings.Fairness;
import io.chunk4j.sqs.internal.format.HeadHandle;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which whole messages go to the next caller: in order within a lane, in turns between clients, and within the
 * heap budget. It follows them until they have ended.
 */
final class DeliveryQueue {

    /**
     * A lane gives nothing while an earlier message of it is out, as a FIFO group on SQS does. A later one can be out too: a
     * container skips what is behind a failure, and the failed message may come back first.
     */
    private final class Lane {
        final List<Delivery> waiting = new ArrayList<>();
        final List<Delivery> out = new ArrayList<>();

        boolean isReady() {
            return startsBefore(out);
        }

        boolean startsBefore(List<Delivery> others) {
            return startsAvailable() && others.stream().allMatch(other -> other.follows(waiting.get(0)));
        }

        boolean startsAvailable() {
            if (!startsComplete()) {
                return false;
            }
            PendingPayload first = waiting.get(0).payload;
            ObjectRef object = first == null ? null : first.info.object();
            return object == null || runtime.buckets().downFor(object).isEmpty();
        }

        boolean startsComplete() {
            return !waiting.isEmpty() && waiting.get(0).isComplete();
        }
    }

    /** How long a place in the line for heap is kept while no call comes for it, and is waited in before heap is reclaimed. */
    private static final Duration MOMENT = Duration.ofSeconds(1);

    private final ChunkRuntime runtime;
    private final @Nullable Fairness fairness;
    private final Budget budget;
    private final WaitingShare share;
    private final @Nullable ClientSlots slots;
    private final Map<String, Lane> lanes = new LinkedHashMap<>();

    /** Clients, the one that has waited longest first. */
    private final Set<String> turns = new LinkedHashSet<>();

    /** The messages that have left their lanes' waiting lists, by SQS's receipt handle. */
    private final Map<String, Delivery> out = new LinkedHashMap<>();

    private final List<SpooledPayload> toClose = new ArrayList<>();

    private @Nullable Instant starvedSince;
    private Instant starvedAt = Instant.MIN;
    private long waitingBytes;
    private int waitingCount;

    DeliveryQueue(ChunkRuntime runtime, WaitingShare share, @Nullable Fairness fairness) {
        this.share = share;
        this.runtime = runtime;
        this.fairness = fairness;
        this.budget = runtime.deliveryBudget();
        this.slots = fairness == null ? null : new ClientSlots(fairness);
    }

    boolean hasLane(String lane) {
        return lanes.containsKey(lane);
    }

    boolean isFair() {
        return fairness != null;
    }

    boolean isEmpty() {
        return out.isEmpty() && waitingCount == 0 && toClose.isEmpty();
    }

    boolean hasMessagesOut() {
        return !out.isEmpty();
    }

    boolean isFullerThan(long bytes, int count) {
        return waitingBytes > bytes || waitingCount > count;
    }

    int waitingCount() {
        return waitingCount;
    }

    /** Tells whether receiving should pause. It does not while all that waits needs parts, or nothing could move. */
    boolean isBackedUp() {
        return isFullerThan(share.bytesPerQueue() / 2, runtime.limits().maxPendingPayloads() / 2)
                && lanes.values().stream().anyMatch(Lane::startsComplete);
    }

    List<Delivery> out() {
        return List.copyOf(out.values());
    }

    /** Returns the message that a caller knows by a handle, if it is followed here. */
    Optional<Delivery> withHandle(String handle) {
        return Optional.ofNullable(out.get(HeadHandle.unwrap(handle)));
    }

    /** Returns what waits in each lane that has nothing out. */
    List<List<Delivery>> idleLanes() {
        return lanes.values().stream()
                .filter(lane -> lane.out.isEmpty())
                .map(lane -> List.copyOf(lane.waiting))
                .toList();
    }

    Stream<Lease> renewable() {
        return Stream.concat(
                        waiting().stream(),
                        out.values().stream()
                                .filter(delivery ->
                                        delivery.state == Delivery.State.STITCHING || delivery.isKeptHidden()))
                .map(Delivery::lease);
    }

    List<Delivery> waiting() {
        return lanes.values().stream().flatMap(lane -> lane.waiting.stream()).toList();
    }

    /** Returns the entry, waiting or out, for an earlier receive of the same message. */
    @Nullable
    Delivery find(Arrival arrival) {
        Lane lane = lanes.get(arrival.lane());
        return lane == null
                ? null
                : Stream.concat(lane.out.stream(), lane.waiting.stream())
                        .filter(other -> other.lease().messageId.equals(arrival.lease().messageId))
                        .findFirst()
                        .orElse(null);
    }

    Delivery add(Arrival arrival, @Nullable PendingPayload payload) {
        Delivery delivery = new Delivery(arrival, payload, fairness == null ? "" : arrival.client(fairness.header()));
        Lane lane = lanes.computeIfAbsent(delivery.arrival.lane(), id -> new Lane());
        lane.waiting.add(delivery);
        count(delivery, 1);
        return delivery;
    }

    /** Returns the waiting messages that must not be delivered before this one. */
    List<Delivery> behind(Delivery delivery) {
        Lane lane = lanes.get(delivery.arrival.lane());
        if (lane == null || !(lane.out.contains(delivery) || lane.waiting.contains(delivery))) {
            return List.of();
        }
        return lane.waiting.stream()
                .skip(lane.waiting.indexOf(delivery) + 1L)
                .filter(other -> !delivery.follows(other))
                .toList();
    }

    /** Forgets a message. A listener that outlasts its timeout, or acknowledges early, keeps its memory and its slot. */
    void end(Delivery delivery) {
        delivery.state = Delivery.State.ENDED;
        leaveLane(delivery);
        if (!delivery.inListener) {
            delivery.freeMemory(toClose);
            freeSlot(delivery);
            out.remove(delivery.lease().handle, delivery);
        }
    }

    /** After a success the container keeps the payload until it has acknowledged, so its memory stays counted. */
    void listenerEnded(Delivery delivery, boolean succeeded) {
        if (delivery.isKeptHidden()) {
            delivery.deadline = delivery.lease().hiddenUntil();
        }
        delivery.inListener = false;
        delivery.listened = true;
        delivery.awaitsTurn = false;
        freeSlot(delivery);
        Lane lane = lanes.get(delivery.arrival.lane());
        if (!succeeded && lane != null) {
            // The container skips what is behind a failure in its group.
            lane.out.stream().filter(other -> !other.inListener).forEach(other -> other.asStream = false);
        }
        if (!succeeded || delivery.isOnDisk()) {
            delivery.freeMemory(toClose);
        }
        if (delivery.state == Delivery.State.ENDED) {
            end(delivery);
        }
    }

    /** Puts messages that were being stitched back at the front of their lanes, given in their order. */
    void putBack(List<Delivery> deliveries) {
        for (int i = deliveries.size() - 1; i >= 0; i--) {
            Delivery delivery = deliveries.get(i);
            Lane lane = lanes.get(delivery.arrival.lane());
            if (delivery.state == Delivery.State.STITCHING && lane != null) {
                delivery.state = Delivery.State.WAITING;
                delivery.freeMemory(toClose);
                freeSlot(delivery);
                out.remove(delivery.lease().handle, delivery);
                lane.out.remove(delivery);
                lane.waiting.add(0, delivery);
                count(delivery, 1);
            }
        }
    }

    /** Has the files of ended messages closed. */
    void closeFiles(BrokerActions actions) {
        actions.close.addAll(toClose);
        toClose.clear();
    }

    void tick(BrokerActions actions) {
        closeFiles(actions);
        for (Lane lane : lanes.values()) {
            boolean busy = lane.out.stream().anyMatch(delivery -> delivery.inListener);
            for (Delivery delivery : lane.out) {
                if (delivery.isKeptHidden()) {
                    delivery.deadline = delivery.lease().hiddenUntil();
                }
                delivery.awaitsTurn = busy && !delivery.listened;
            }
        }
        Instant lately = runtime.clock().instant().minus(MOMENT);
        if (starvedAt.isBefore(lately)) {
            leaveHeapLine();
        }
        actions.reclaimHeap = starvedSince != null && starvedSince.isBefore(lately);
    }

    private void leaveHeapLine() {
        if (starvedSince != null) {
            starvedSince = null;
            budget.leaveLine(this);
            runtime.streamBudget().leaveLine(this);
        }
    }

    private void leaveLane(Delivery delivery) {
        Lane lane = lanes.get(delivery.arrival.lane());
        if (lane == null) {
            return;
        }
        lane.out.remove(delivery);
        if (lane.waiting.remove(delivery)) {
            count(delivery, -1);
        }
        if (lane.out.isEmpty() && lane.waiting.isEmpty()) {
            lanes.remove(delivery.arrival.lane());
        }
    }

    List<Delivery> take(int max, boolean asStream) {

        List<Delivery> taken = new ArrayList<>();
        if (waitingCount > 0 && slots != null) {
            takeInTurns(slots, max, asStream, taken);
        } else if (waitingCount > 0) {
            takeInOrder(max, asStream, taken);
        }
        return taken;
    }

    private void takeInOrder(int max, boolean asStream, List<Delivery> taken) {
        boolean budgetSpent = false;
        for (Lane lane : lanes.values()) {
            List<Delivery> alreadyOut = List.copyOf(lane.out);
            while (taken.size() < max && lane.startsBefore(alreadyOut)) {
                // Once a payload waits for memory, smaller ones must not keep taking it.
                if (lane.waiting.get(0).payload != null && (budgetSpent || !reserve(lane.waiting.get(0), asStream))) {
                    budgetSpent = true;
                    break;
                }
                taken.add(takeFirst(lane, asStream));
            }
        }
    }

    private void takeInTurns(ClientSlots slots, int max, boolean asStream, List<Delivery> taken) {
        Map<String, Deque<Lane>> ready = new LinkedHashMap<>();
        lanes.values().stream()
                .filter(Lane::isReady)
                .forEach(lane -> ready.computeIfAbsent(lane.waiting.get(0).client, client -> new ArrayDeque<>())
                        .add(lane));
        turns.retainAll(ready.keySet());
        turns.addAll(ready.keySet());
        for (Deque<String> round = new ArrayDeque<>(turns); !round.isEmpty() && taken.size() < max; ) {
            String client = round.remove();
            Deque<Lane> own = requireNonNull(ready.get(client));
            if (!slots.tryTake(client)) {
                if (slots.calls().containsKey(client)) {
                    continue;
                }
                // Every seat is taken. Those who have one get no new call, or it would never come free.
                return;
            }
            Delivery next = own.element().waiting.get(0);
            if (!reserve(next, asStream)) {
                slots.giveBack(client);
                return;
            }
            next.hasSlot = true;
            taken.add(takeFirst(own.remove(), asStream));
            turns.remove(client);
            turns.add(client);
            if (!own.isEmpty()) {
                round.add(client);
            }
        }
    }

    private void freeSlot(Delivery delivery) {
        if (delivery.hasSlot && slots != null) {
            delivery.hasSlot = false;
            slots.giveBack(delivery.client);
        }
    }

    private boolean reserve(Delivery delivery, boolean asStream) {
        if (delivery.payload == null) {
            return true;
        }
        Manifest payload = delivery.payload.info;
        boolean onDisk = asStream && belongsOnDisk(delivery);
        (onDisk ? budget : runtime.streamBudget()).leaveLine(this);
        delivery.memory = onDisk
                ? runtime.streamBudget().tryReserve(payload.packedSize(), this)
                : budget.tryReserve(Unpacker.heapFor(payload), this);
        starvedAt = runtime.clock().instant();
        starvedSince = delivery.memory != null ? null : starvedSince == null ? starvedAt : starvedSince;
        return delivery.memory != null;
    }

    private boolean belongsOnDisk(Delivery delivery) {
        return delivery.payload != null
                && delivery.arrival.chopped().body().isBare()
                && runtime.unpacker().belongsOnDisk(delivery.payload.info);
    }

    private Delivery takeFirst(Lane lane, boolean asStream) {
        Delivery delivery = lane.waiting.remove(0);
        delivery.follows = lane.out.stream()
                .filter(other -> !other.follows(delivery))
                .map(other -> other.lease().messageId)
                .collect(Collectors.toUnmodifiableSet());
        delivery.startStitching(asStream, asStream && belongsOnDisk(delivery));
        out.put(delivery.lease().handle, delivery);
        lane.out.add(delivery);
        count(delivery, -1);
        return delivery;
    }

    private void count(Delivery delivery, int sign) {
        waitingBytes += sign * delivery.heapSize;
        waitingCount += sign;
        if (waitingCount == 0) {
            share.leave();
            leaveHeapLine();
        } else if (waitingCount == 1 && sign > 0) {
            share.join();
        }
    }
}
