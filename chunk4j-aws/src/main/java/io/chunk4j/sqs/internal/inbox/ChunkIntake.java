package io.chunk4j.sqs.internal.inbox;

import static java.util.Objects.requireNonNull;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.DropCause;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.wire.Envelope;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** Decides whether a chunk joins its payload, and whether there is room for its data. */
final class ChunkIntake {

    private final InboxContext inbox;
    private final PendingPayloads payloads;
    private final PartSpace space;
    private final PartMoves moves;
    private final PartKeeper keeper;

    ChunkIntake(InboxContext inbox, PartSpace space, PartMoves moves, PartKeeper keeper) {
        this.inbox = inbox;
        this.payloads = inbox.payloads();
        this.space = space;
        this.moves = moves;
        this.keeper = keeper;
    }

    /** Returns the payload that a head or a part has joined, or null if the chunk is refused and left to time out. */
    @Nullable
    PendingPayload add(Arrival arrival, BrokerActions actions) {
        Envelope chunk = arrival.chopped().envelope();
        PendingPayload payload = payloads.open(arrival.chopped().key(), chunk.manifest(), inbox.now());
        try {
            payload.progress.requireAgreement(chunk);
            if (!space.canEverHold(payload.info)) {
                payload.progress.add(chunk, inbox.now());
                actions.reports.add(payload.progress.givenUp(DropCause.NO_SPACE));
                return null;
            }
            if (chunk.isHead()) {
                addHead(payload, arrival, actions);
            } else {
                addPart(payload, arrival, actions);
            }
            return payload;
        } catch (CorruptChunkException e) {
            actions.reports.add(new TransportEvent.Corrupt(
                    inbox.queue().destinationId(), payload.info.id(), String.valueOf(e.getMessage())));
            return null;
        } finally {
            payloads.closeIfEmpty(payload);
        }
    }

    private void addHead(PendingPayload payload, Arrival arrival, BrokerActions actions) {
        if (payload.hasHead()) {
            payload.spareHeads.put(arrival.lease().messageId, arrival.lease());
            actions.reports.add(new TransportEvent.Duplicate(inbox.queue().destinationId(), payload.info.id()));
        } else {
            payload.progress.add(arrival.chopped().envelope(), inbox.now());
            payloads.addHead(payload, inbox.deliveries().add(arrival, payload));
            fetchAgain(payload, actions);
        }
    }

    private void addPart(PendingPayload payload, Arrival arrival, BrokerActions actions) {
        Envelope chunk = arrival.chopped().envelope();
        Part part = payload.parts.get(chunk.index());
        if (part == null) {
            part = new Part(arrival, inbox.queue().isFifo());
        } else if (part.fingerprint != arrival.chopped().fingerprint()) {
            throw new CorruptChunkException(chunk + " differs from an earlier chunk with the same index");
        }
        // A payload that has been put off stays so until it is needed: taking it up again costs its parts a receive.
        boolean putOff = !payload.hasRoom && !keeper.needsData(payload) && payload.lacksData();
        payload.progress.add(chunk, inbox.now());
        arrival.lease().renewSoonIfGuessed();
        part.add(arrival.lease());
        payload.parts.put(part.index, part);
        if (part.data != null) {
            actions.reports.add(new TransportEvent.Duplicate(inbox.queue().destinationId(), payload.info.id()));
            return;
        }
        part.data = new PartData(inbox.runtime(), payload.key, chunk);
        actions.keep.put(part.data, part);
        if (putOff || !admit(payload, actions)) {
            giveUpData(payload, part, actions);
        }
    }

    /** Takes back a part that could not be sent again. */
    void takeBack(Part part, BrokerActions actions) {
        PendingPayload payload = payloads.open(part.key, part.payload, inbox.now());
        Part twin = payload.parts.get(part.index);
        if (twin == null && payload.info.equals(part.payload)) {
            payload.progress.add(part.index, 0, inbox.now());
            payload.parts.put(part.index, part);
            admit(payload, actions);
            return;
        }
        actions.discard.add(requireNonNull(part.data));
        if (twin != null && twin.fingerprint == part.fingerprint) {
            part.leases().forEach(twin::addIfAbsent);
        }
    }

    /** Gives room to the payloads that were put off and are now needed, best first. */
    void admitWaiting(BrokerActions actions) {
        payloads.where(payload -> keeper.needsData(payload) && payload.lacksData()).stream()
                .sorted(Comparator.comparingLong(payload -> payload.headRank))
                .forEach(payload -> fetchAgain(payload, actions));
    }

    private void fetchAgain(PendingPayload payload, BrokerActions actions) {
        if (payload.lacksData()) {
            payload.excusedAt = inbox.now();
            if (admit(payload, actions)) {
                payload.parts().stream()
                        .filter(part -> part.data == null)
                        .forEach(part -> moves.letGo(payload, part, actions));
            }
        }
    }

    private boolean admit(PendingPayload payload, BrokerActions actions) {
        for (PendingPayload victim : space.admit(payload, payloads.all())) {
            victim.parts().forEach(part -> giveUpData(victim, part, actions));
        }
        return payload.hasRoom;
    }

    /** Data can be fetched again for the price of a receive. A part that has none left must be sent again instead. */
    private void giveUpData(PendingPayload payload, Part part, BrokerActions actions) {
        payload.excusedAt = inbox.now();
        if (part.hasSpareReceive()) {
            payloads.dropData(payload, part, actions);
        } else {
            moves.turnAway(payload, part, actions);
        }
    }
}
