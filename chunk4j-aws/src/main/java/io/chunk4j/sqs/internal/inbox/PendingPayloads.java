package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.DropCause;
import io.chunk4j.internal.MissingIndexes;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.PayloadInfo;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides which of a queue's chunks are kept, deleted or left, and knows which payloads are complete. Not thread-safe. */
public final class PendingPayloads {

    private final DestinationId destinationId;
    private final ChunkRuntime runtime;
    private final PartSpace room;
    private final Map<PayloadKey, PendingPayload> payloads = new LinkedHashMap<>();

    /** Where held parts are put. A durable store gets them from there. */
    private final ChunkStore holding;

    private final boolean durable;
    private long heads;
    private long oldestMoved = Long.MAX_VALUE;
    private Instant movedAt = Instant.MIN;

    PendingPayloads(DestinationId destinationId, ChunkRuntime runtime, PartSpace room) {
        this.destinationId = destinationId;
        this.runtime = runtime;
        this.room = room;
        this.durable = runtime.store().isDurable();
        this.holding = durable ? runtime.localStore() : runtime.store();
    }

    public boolean isDurable() {
        return durable;
    }

    public Collection<PendingPayload> all() {
        return Collections.unmodifiableCollection(payloads.values());
    }

    @Nullable
    public PendingPayload get(PayloadKey key) {
        return payloads.get(key);
    }

    /** Deletes a chunk if its payload is finished, and says whether it did. */
    boolean dropIfFinished(Arrival arrival, Arrival.Chopped chunk, BrokerActions effects) {
        if (!holding.isFinished(chunk.key())) {
            return false;
        }
        effects.delete.add(arrival.lease());
        effects.reports.add(
                new TransportEvent.Duplicate(destinationId, chunk.key().payloadId()));
        return true;
    }

    /** Returns the payload that a chunk belongs to, or null if the chunk is refused and left to time out. */
    @Nullable
    public PendingPayload open(Arrival arrival, Arrival.Chopped chunk, BrokerActions effects) {
        PayloadInfo info = chunk.envelope().payload();
        PendingPayload payload = payloads.get(chunk.key());
        if (payload != null) {
            if (payload.info.equals(info)) {
                return payload;
            }
            effects.reports.add(new TransportEvent.Corrupt(
                    destinationId,
                    info.id(),
                    chunk.envelope() + " contradicts its payload's other chunks: it says " + info + ", and they say "
                            + payload.info));
            return null;
        }
        payload = new PendingPayload(chunk.key(), info, runtime.clock().instant(), arrival.sentAt());
        boolean fits = info.count() == 1 || room.canEverHold(info);
        if (!fits
                || (payloads.size() >= runtime.limits().maxPendingPayloads()
                        && !(chunk.envelope().isHead() && makeWay(effects)))) {
            effects.reports.add(new TransportEvent.GivenUp(
                    destinationId,
                    info.id(),
                    fits ? DropCause.TOO_MANY_GROUPS : DropCause.NO_SPACE,
                    MissingIndexes.of(info.count(), List.of(chunk.envelope().index()))));
            return null;
        }
        payloads.put(chunk.key(), payload);
        return payload;
    }

    /** A head outranks a payload that has none: without heads, nothing would ever leave a full ledger. */
    private boolean makeWay(BrokerActions effects) {
        Optional<PendingPayload> youngest =
                payloads.values().stream().filter(payload -> !payload.hasHead()).reduce((older, younger) -> younger);
        youngest.ifPresent(payload -> {
            effects.reports.add(new TransportEvent.GivenUp(
                    destinationId, payload.info.id(), DropCause.TOO_MANY_GROUPS, payload.missing()));
            remove(payload);
        });
        return youngest.isPresent();
    }

    void addHead(PendingPayload payload, BrokerActions effects) {
        payload.headRank = heads++;
        payload.lastProgress = runtime.clock().instant();
        fetchAgain(payload, effects);
    }

    void addDuplicateHead(PendingPayload payload, Lease lease, BrokerActions effects) {
        payload.held.put(lease.messageId, new PendingPayload.Held(lease, 0, false));
        effects.reports.add(new TransportEvent.Duplicate(destinationId, payload.info.id()));
    }

    void addPart(PendingPayload payload, Lease lease, Envelope part, BrokerActions effects) {
        // A payload without a head that has been put off stays so: taking it up again costs its parts a receive.
        boolean putOff = !payload.hasRoom && !payload.hasHead() && !durable && !payload.held.isEmpty();
        boolean hasData = !putOff && room.admit(payload, payloads.values(), durable);
        if (hasData) {
            try {
                keep(payload, part, effects);
            } catch (CorruptChunkException e) {
                effects.reports.add(
                        new TransportEvent.Corrupt(destinationId, payload.info.id(), String.valueOf(e.getMessage())));
                return;
            }
        }
        PendingPayload.Held earlier =
                payload.held.put(lease.messageId, new PendingPayload.Held(lease, part.index(), hasData));
        if (earlier == null) {
            payload.lastProgress = runtime.clock().instant();
        }
    }

    private void keep(PendingPayload payload, Envelope part, BrokerActions effects) {
        Optional<Envelope> earlier = holding.get(payload.key, part.index());
        if (earlier.isPresent()) {
            if (!earlier.get().equals(part)) {
                throw new CorruptChunkException(part + " differs from an earlier chunk with the same index");
            }
            effects.reports.add(new TransportEvent.Duplicate(destinationId, payload.info.id()));
        } else if (payload.heldBytes + part.dataSize() > payload.info.packedSize()) {
            throw new CorruptChunkException("The chunks of payload " + payload.info.id()
                    + " have more than the declared " + payload.info.packedSize() + " bytes");
        } else {
            holding.put(payload.key, part);
            payload.heldBytes += part.dataSize();
        }
        if (!durable) {
            payload.present.add(part.index());
        }
    }

    /** Gives room to the payloads that were put off and are now wanted, best first. */
    void admitWaiting(BrokerActions effects) {
        payloads.values().stream()
                .filter(payload -> (payload.hasHead() || durable)
                        && payload.held.values().stream().anyMatch(PendingPayloads::lacksData))
                .sorted(Comparator.comparingLong(payload -> payload.headRank))
                .toList()
                .forEach(payload -> fetchAgain(payload, effects));
    }

    private void fetchAgain(PendingPayload payload, BrokerActions effects) {
        List<PendingPayload.Held> lacking = payload.held.values().stream()
                .filter(PendingPayloads::lacksData)
                .toList();
        if (!lacking.isEmpty() && room.admit(payload, payloads.values(), durable)) {
            for (PendingPayload.Held held : lacking) {
                payload.held.remove(held.lease().messageId);
                effects.release.add(held.lease());
            }
            payload.lastProgress = runtime.clock().instant();
        }
    }

    private static boolean lacksData(PendingPayload.Held held) {
        return held.index() > 0 && !held.hasData();
    }

    /** Lets go of a part that the durable store now holds, or that must be received again: it is contradictory, or lost. */
    public void settle(PendingPayload payload, PendingPayload.Held part, boolean stored, BrokerActions effects) {
        if (!stored && !part.equals(payload.held.get(part.lease().messageId))) {
            // It has lost its room, or has been received again, since the attempt began.
            return;
        }
        PendingPayload.Held current = payload.held.remove(part.lease().messageId);
        if (stored) {
            effects.delete.add((current == null ? part : current).lease());
            payload.present.add(part.index());
        }
        if (payload.held.values().stream().noneMatch(PendingPayload.Held::hasData)) {
            room.free(payload);
        }
        if (payload.held.isEmpty() && !payload.hasHead()) {
            remove(payload);
        }
    }

    /** Notes the parts that the durable store has, from whichever instance. */
    public void noteStored(PendingPayload payload, Set<Integer> indexes) {
        if (payload.present.addAll(indexes.stream()
                .filter(index -> index > 0 && index < payload.info.count())
                .toList())) {
            payload.lastProgress = runtime.clock().instant();
        }
    }

    /**
     * Restarts the clock of the payloads that were first seen after a message that has just moved was sent. The queue is
     * still working through the backlog of that time, which their other chunks may be in.
     */
    void olderMessageMoved(long sentAt) {
        oldestMoved = Math.min(oldestMoved, sentAt);
        movedAt = runtime.clock().instant();
    }

    List<PendingPayload> overdue() {
        Instant now = runtime.clock().instant();
        for (PendingPayload payload : payloads.values()) {
            if (payload.since.toEpochMilli() >= oldestMoved && movedAt.isAfter(payload.lastProgress)) {
                payload.lastProgress = movedAt;
            }
        }
        oldestMoved = Long.MAX_VALUE;
        Instant limit = now.minus(runtime.limits().maxStitchTime());
        return payloads.values().stream()
                .filter(payload -> !payload.isComplete())
                .filter(payload -> payload.lastProgress.isBefore(limit)
                        || payload.held.values().stream()
                                .anyMatch(held -> held.lease().isSpent(now)))
                .toList();
    }

    /** Remembers that a payload is finished, so that its late chunks are deleted and not waited for. */
    void markFinished(PayloadKey key) {
        holding.finish(key);
    }

    public void remove(PendingPayload payload) {
        payloads.remove(payload.key, payload);
        room.free(payload);
    }
}
