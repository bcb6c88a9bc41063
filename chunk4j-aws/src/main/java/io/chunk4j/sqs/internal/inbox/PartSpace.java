package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.format.Manifest;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Shares out the local store among the payloads of all queues. A payload gets room for all its parts at once, so those
 * that have room can always complete, and a full store cannot deadlock on halves. It only counts. Its monitor guards the
 * count, and is taken under a queue's lock.
 */
public final class PartSpace {

    private final long capacity;
    private long reserved;

    public PartSpace(long capacity) {
        this.capacity = capacity;
    }

    boolean canEverHold(Manifest payload) {
        return payload.count() == 1 || payload.chunkBytes() <= usable(payload);
    }

    /**
     * Gives a payload room if it can, and returns those of {@code others} that it has taken room from. They rank behind
     * it, and must give up their data.
     */
    synchronized List<PendingPayload> admit(PendingPayload payload, Collection<PendingPayload> others) {
        if (payload.hasRoom) {
            return List.of();
        }
        long lacking = reserved + payload.info.chunkBytes() - usable(payload.info);
        List<PendingPayload> victims = new ArrayList<>();
        if (lacking > 0 && payload.hasHead()) {
            Map<String, Long> firstParked = firstParked(others);
            List<PendingPayload> behind = others.stream()
                    .filter(other -> other.hasRoom && other.headRank > payload.headRank && isStuck(other, firstParked))
                    .sorted(Comparator.comparingLong(other -> other.headRank))
                    .toList();
            for (int i = behind.size() - 1; i >= 0 && lacking > 0; i--) {
                victims.add(behind.get(i));
                lacking -= behind.get(i).info.chunkBytes();
            }
        }
        if (lacking > 0) {
            return List.of();
        }
        victims.forEach(this::free);
        reserved += payload.info.chunkBytes();
        payload.hasRoom = true;
        return victims;
    }

    synchronized void free(PendingPayload payload) {
        if (payload.hasRoom) {
            payload.hasRoom = false;
            reserved -= payload.info.chunkBytes();
        }
    }

    /** Returns for each lane the rank of its first head that waits for parts. */
    private static Map<String, Long> firstParked(Collection<PendingPayload> payloads) {
        Map<String, Long> ranks = new HashMap<>();
        for (PendingPayload payload : payloads) {
            if (payload.head != null && payload.isParked()) {
                ranks.merge(payload.head.arrival.lane(), payload.headRank, Math::min);
            }
        }
        return ranks;
    }

    /** Tells whether a payload cannot free its room by being delivered: it has no head, or waits behind a parked one. */
    private static boolean isStuck(PendingPayload payload, Map<String, Long> firstParked) {
        Delivery head = payload.head;
        return head == null
                || (head.isWaiting()
                        && firstParked.getOrDefault(head.arrival.lane(), PendingPayload.NO_HEAD) < payload.headRank);
    }

    /** A chunk goes wholly on the heap or wholly on disk, so up to one chunk's worth of each can be left over. */
    private long usable(Manifest payload) {
        return capacity - 2L * (payload.chunkBytes() / Math.max(1, payload.count() - 1) + 4);
    }
}
