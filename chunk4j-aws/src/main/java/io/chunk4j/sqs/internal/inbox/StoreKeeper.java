package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.sqs.internal.format.Note;

/** Has each part written to the durable store, where the holder of its head finds it. No part needs to travel. */
final class StoreKeeper implements PartKeeper {

    private final PendingPayloads payloads;
    private final PartSpace space;

    StoreKeeper(PendingPayloads payloads, PartSpace space) {
        this.payloads = payloads;
        this.space = space;
    }

    @Override
    public boolean needsData(PendingPayload payload) {
        return true;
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
    public boolean usesStore() {
        return true;
    }
}
