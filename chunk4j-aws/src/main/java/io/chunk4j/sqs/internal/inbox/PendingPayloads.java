package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.Bounded;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.pipeline.PayloadProgress;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.store.PayloadKey;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The payloads of one queue that this instance holds something of. It keeps the books and decides nothing. */
final class PendingPayloads {

    /** Covers the time until the local store, which remembers for longer, has been told. */
    private static final int JUST_FINISHED = 1000;

    private final DestinationId destinationId;
    private final PartSpace space;
    private final Map<PayloadKey, PendingPayload> payloads = new LinkedHashMap<>();
    private final Set<PayloadKey> justFinished = new LinkedHashSet<>();
    private long heads;

    PendingPayloads(DestinationId destinationId, PartSpace space) {
        this.destinationId = destinationId;
        this.space = space;
    }

    /** Returns a view, oldest first. */
    Collection<PendingPayload> all() {
        return Collections.unmodifiableCollection(payloads.values());
    }

    /** Returns a copy, oldest first. */
    List<PendingPayload> where(Predicate<PendingPayload> test) {
        return payloads.values().stream().filter(test).toList();
    }

    @Nullable
    PendingPayload get(PayloadKey key) {
        return payloads.get(key);
    }

    /** Returns the payload that a part belongs to, or null if it has left. */
    @Nullable
    PendingPayload holderOf(Part part) {
        PendingPayload payload = payloads.get(part.key);
        return payload != null && part.equals(payload.parts.get(part.index)) ? payload : null;
    }

    PendingPayload open(PayloadKey key, Manifest info, Instant now) {
        return payloads.computeIfAbsent(
                key, absent -> new PendingPayload(key, new PayloadProgress(destinationId, info, now)));
    }

    void addHead(PendingPayload payload, Delivery head) {
        payload.head = head;
        payload.headRank = heads++;
    }

    void removeHead(PendingPayload payload) {
        payload.head = null;
        payload.headRank = PendingPayload.NO_HEAD;
        payload.renewedInStore = false;
        payload.progress.remove(0);
        closeIfEmpty(payload);
    }

    /** Forgets a part. Its leases and its data are the caller's to deal with. */
    void remove(PendingPayload payload, Part part) {
        payload.parts.remove(part.index, part);
        if (part.data != null) {
            payload.progress.remove(part.index);
        }
        closeIfEmpty(payload);
    }

    /** Keeps a part's leases and nothing else. */
    void dropData(PendingPayload payload, Part part, BrokerActions actions) {
        if (part.data != null) {
            actions.discard.add(part.data);
            payload.progress.remove(part.index);
            part.data = null;
        }
    }

    /** Forgets a part and its data. Its leases are the caller's to deal with. */
    void discard(PendingPayload payload, Part part, BrokerActions actions) {
        dropData(payload, part, actions);
        remove(payload, part);
    }

    void closeIfEmpty(PendingPayload payload) {
        if (!payload.hasHead() && payload.parts.isEmpty()) {
            payloads.remove(payload.key, payload);
            space.free(payload);
        }
    }

    void markFinished(PayloadKey key, BrokerActions actions) {
        justFinished.add(key);
        Bounded.dropEldest(justFinished, JUST_FINISHED);
        actions.markFinished.add(key);
    }

    boolean hasJustFinished(PayloadKey key) {
        return justFinished.contains(key);
    }
}
