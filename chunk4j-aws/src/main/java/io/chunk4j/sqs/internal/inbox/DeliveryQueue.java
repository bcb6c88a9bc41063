package io.chunk4j.sqs.internal.inbox;

import static java.util.Objects.requireNonNull;

import io.chunk4j.internal.budget.Budget;
import io.chunk4j.internal.budget.ClientSlots;
import io.chunk4j.internal.pipeline.Unpacker;
import io.chunk4j.internal.settings.Fairness;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which whole messages go to the next caller: in order within a lane, in turns between clients, and within the
 * heap budget. Not thread-safe.
 */
final class DeliveryQueue {

    /** A lane gives nothing while any of its messages is out, as a FIFO group on SQS does. */
    private static final class Lane {
        final List<Delivery> waiting = new ArrayList<>();
        final List<Delivery> out = new ArrayList<>();

        boolean isReady() {
            return out.isEmpty() && startsComplete();
        }

        boolean startsComplete() {
            return !waiting.isEmpty() && waiting.get(0).isComplete();
        }
    }

    private final Budget budget;
    private final WaitingShare share;
    private final @Nullable ClientSlots slots;
    private final Map<String, Lane> lanes = new LinkedHashMap<>();

    /** Clients, the one that has waited longest first. */
    private final Set<String> turns = new LinkedHashSet<>();

    private long waitingBytes;
    private int waitingCount;

    DeliveryQueue(Budget budget, WaitingShare share, @Nullable Fairness fairness) {
        this.share = share;
        this.budget = budget;
        this.slots = fairness == null ? null : new ClientSlots(fairness);
    }

    boolean hasLane(String lane) {
        return lanes.containsKey(lane);
    }

    long waitingBytes() {
        return waitingBytes;
    }

    int waitingCount() {
        return waitingCount;
    }

    /** Tells whether some waiting message needs no further chunk to get its turn. */
    boolean canDrain() {
        return lanes.values().stream().anyMatch(Lane::startsComplete);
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

    void add(Delivery delivery) {
        Lane lane = lanes.computeIfAbsent(delivery.arrival.lane(), id -> new Lane());
        lane.waiting.add(delivery);
        count(delivery, 1);
    }

    /** Returns the waiting messages that must not be delivered before this one. */
    List<Delivery> behind(Delivery delivery) {
        Lane lane = lanes.get(delivery.arrival.lane());
        if (lane == null || !(lane.out.contains(delivery) || lane.waiting.contains(delivery))) {
            return List.of();
        }
        return List.copyOf(lane.waiting.subList(lane.waiting.indexOf(delivery) + 1, lane.waiting.size()));
    }

    void remove(Delivery delivery) {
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

    List<Delivery> take(int max) {
        List<Delivery> taken = new ArrayList<>();
        if (waitingCount > 0 && slots != null) {
            takeInTurns(slots, max, taken);
        } else if (waitingCount > 0) {
            takeInOrder(max, taken);
        }
        return taken;
    }

    private void takeInOrder(int max, List<Delivery> taken) {
        boolean budgetSpent = false;
        for (Lane lane : lanes.values()) {
            boolean ready = lane.isReady();
            while (ready && taken.size() < max && lane.startsComplete()) {
                // Once a payload waits for memory, smaller ones must not keep taking it.
                if (lane.waiting.get(0).payload != null && (budgetSpent || !reserve(lane.waiting.get(0)))) {
                    budgetSpent = true;
                    break;
                }
                taken.add(takeFirst(lane));
            }
        }
    }

    private void takeInTurns(ClientSlots slots, int max, List<Delivery> taken) {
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
            if (!reserve(next)) {
                slots.giveBack(client);
                return;
            }
            next.hasSlot = true;
            taken.add(takeFirst(own.remove()));
            turns.remove(client);
            turns.add(client);
            if (!own.isEmpty()) {
                round.add(client);
            }
        }
    }

    void freeSlot(Delivery delivery) {
        if (delivery.hasSlot && slots != null) {
            delivery.hasSlot = false;
            slots.giveBack(delivery.client);
        }
    }

    private boolean reserve(Delivery delivery) {
        if (delivery.payload != null) {
            delivery.memory = budget.tryReserve(Unpacker.heapFor(delivery.payload.info));
        }
        return delivery.payload == null || delivery.memory != null;
    }

    private Delivery takeFirst(Lane lane) {
        Delivery delivery = lane.waiting.remove(0);
        delivery.taken = true;
        lane.out.add(delivery);
        count(delivery, -1);
        return delivery;
    }

    private void count(Delivery delivery, int sign) {
        waitingBytes += sign * delivery.heapSize;
        waitingCount += sign;
        if (waitingCount == 0) {
            share.leave();
        } else if (waitingCount == 1 && sign > 0) {
            share.join();
        }
    }
}
