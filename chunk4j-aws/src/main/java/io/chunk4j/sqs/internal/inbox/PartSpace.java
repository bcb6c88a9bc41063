package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.store.LocalChunkStore;
import io.chunk4j.wire.PayloadInfo;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Shares out the local store among payloads. A payload gets room for all its parts at once, so those that have room
 * can always complete, and a full store cannot deadlock on halves.
 */
public final class PartSpace {

    private final LocalChunkStore store;
    private long reserved;

    public PartSpace(LocalChunkStore store) {
        this.store = store;
    }

    boolean canEverHold(PayloadInfo payload) {
        return payload.packedSize() <= usable(payload);
    }

    /**
     * Gives a payload room, if need be by taking it from those of {@code others} that rank behind it. They keep their
     * leases and lose their data.
     */
    synchronized boolean admit(PendingPayload payload, Collection<PendingPayload> others, boolean durable) {
        if (payload.hasRoom) {
            return true;
        }
        long lacking = reserved + payload.info.packedSize() - usable(payload.info);
        List<PendingPayload> victims = new ArrayList<>();
        if (lacking > 0 && payload.hasHead()) {
            Map<String, Long> firstParked = firstParked(others);
            List<PendingPayload> behind = others.stream()
                    .filter(other -> other.hasRoom && other.headRank > payload.headRank && isStuck(other, firstParked))
                    .sorted(Comparator.<PendingPayload>comparingLong(other -> other.headRank)
                            .thenComparingLong(other -> other.sentAt)
                            .reversed())
                    .toList();
            for (int i = 0; i < behind.size() && lacking > 0; i++) {
                victims.add(behind.get(i));
                lacking -= behind.get(i).info.packedSize();
            }
        }
        if (lacking > 0) {
            return false;
        }
        for (PendingPayload victim : victims) {
            free(victim);
            victim.held.replaceAll((id, held) -> new PendingPayload.Held(held.lease(), held.index(), false));
            if (!durable) {
                victim.present.clear();
            }
        }
        reserved += payload.info.packedSize();
        payload.hasRoom = true;
        return true;
    }

    /** Returns for each lane the rank of its first head that waits for parts. */
    private static Map<String, Long> firstParked(Collection<PendingPayload> payloads) {
        Map<String, Long> ranks = new HashMap<>();
        for (PendingPayload payload : payloads) {
            if (payload.delivery != null && payload.awaitsParts()) {
                ranks.merge(payload.delivery.arrival.lane(), payload.headRank, Math::min);
            }
        }
        return ranks;
    }

    /** Tells whether a payload cannot free its room by being delivered: it has no head, or waits behind a parked one. */
    private static boolean isStuck(PendingPayload payload, Map<String, Long> firstParked) {
        Delivery head = payload.delivery;
        return head == null
                || (!head.taken
                        && firstParked.getOrDefault(head.arrival.lane(), PendingPayload.NO_HEAD) < payload.headRank);
    }

    synchronized void free(PendingPayload payload) {
        if (payload.hasRoom) {
            payload.hasRoom = false;
            payload.heldBytes = 0;
            reserved -= payload.info.packedSize();
            store.discard(payload.key);
        }
    }

    /** A chunk goes wholly on the heap or wholly on disk, so up to one chunk's worth of each can be left over. */
    private long usable(PayloadInfo payload) {
        return store.capacity() - 2L * (payload.packedSize() / Math.max(1, payload.count() - 1) + 4);
    }
}
