package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.sqs.internal.format.Note;
import io.chunk4j.store.PayloadKey;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Has each part written to the durable store, where the holder of its head finds it. No part needs to travel. */
public final class StoreKeeper implements PartKeeper {

    private static final Duration PATIENCE = Duration.ofSeconds(1);

    private final InboxContext inbox;
    private final PendingPayloads payloads;
    private final PartSpace space;

    StoreKeeper(InboxContext inbox, PartSpace space) {
        this.inbox = inbox;
        this.payloads = inbox.payloads();
        this.space = space;
    }

    @Override
    public boolean needsData(PendingPayload payload) {
        return true;
    }

    /** A poll now would take a further message for a call that is about to be answered. */
    @Override
    public boolean isAboutToComplete() {
        return payloads.all().stream()
                .anyMatch(payload -> payload.head != null
                        && payload.head.isWaiting()
                        && payload.storeFailures == 0
                        && (payload.awaitsStore || (payload.isParked() && !payload.renewedInStore))
                        && !inbox.passed(PATIENCE, payload.head.lease().receivedAt));
    }

    @Override
    public void review(PendingPayload payload, BrokerActions actions) {
        payload.awaitsStore = payload.hasData();
        if (payload.parts.isEmpty()) {
            space.free(payload);
        }
        actions.syncStore = true;
    }

    @Override
    public void tick(BrokerActions actions) {
        payloads.all().forEach(payload -> review(payload, actions));
    }

    /** The sender is an instance without the store. What is held here is on its way to the store, so it gets nothing. */
    @Override
    public void heard(Note note, BrokerActions actions) {}

    @Override
    public void notesSent() {}

    @Override
    public boolean usesStore() {
        return true;
    }

    /** Returns the parts to write. Those of payloads that have failed come last, so that they cannot hold up the rest. */
    public Map<PayloadKey, Map<Part, PartData>> partsToStore() {
        Map<PayloadKey, Map<Part, PartData>> parts = new LinkedHashMap<>();
        leastFailedFirst(PendingPayload::hasData).forEach(payload -> parts.put(payload.key, payload.data()));
        return parts;
    }

    /** Returns the parked payloads, each with whether the store has yet to be told that its head is about. */
    public Map<PayloadKey, Boolean> payloadsToWatch() {
        Map<PayloadKey, Boolean> parked = new LinkedHashMap<>();
        leastFailedFirst(PendingPayload::isParked).forEach(payload -> parked.put(payload.key, !payload.renewedInStore));
        return parked;
    }

    private List<PendingPayload> leastFailedFirst(Predicate<PendingPayload> test) {
        return payloads.where(test).stream()
                .sorted(Comparator.comparingInt(payload -> payload.storeFailures))
                .toList();
    }

    /** Deletes a part that the store now has. One that it did not take is contradictory or lost, and is left to time out. */
    public void written(Part part, boolean stored, BrokerActions actions) {
        PendingPayload payload = payloads.holderOf(part);
        if (payload == null || (!stored && part.data == null)) {
            return;
        }
        payloads.discard(payload, part, actions);
        if (stored) {
            actions.delete.addAll(part.leases());
            payload.progress.addStored(List.of(part.index), inbox.now());
        }
        payload.awaitsStore = payload.hasData();
    }

    /** Notes the parts that the store has, from whichever instance. */
    public void foundInStore(PayloadKey key, Set<Integer> indexes) {
        PendingPayload payload = payloads.get(key);
        if (payload != null) {
            payload.progress.addStored(
                    indexes.stream().filter(index -> index > 0).toList(), inbox.now());
            payload.renewedInStore = true;
        }
    }

    public void storeFailed(PayloadKey key) {
        PendingPayload payload = payloads.get(key);
        if (payload != null) {
            payload.storeFailures++;
            payload.excusedAt = inbox.now();
        }
    }
}
