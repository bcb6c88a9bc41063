package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.sqs.internal.client.MessageSize;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Decides what else goes back to the queue when a whole message leaves an {@link Inbox} undeleted: its parts, and
 * whatever waits behind it in its lane. Not thread-safe.
 */
final class ReleaseRules {

    private final PendingPayloads ledger;
    private final DeliveryQueue lineup;
    private final Map<String, Delivery> out;

    /** Creates the decisions. {@code out} has the messages that callers have, by SQS's receipt handle. */
    ReleaseRules(PendingPayloads ledger, DeliveryQueue lineup, Map<String, Delivery> out) {
        this.ledger = ledger;
        this.lineup = lineup;
        this.out = out;
    }

    /** Gives up a message that no caller has. */
    void abandon(Delivery delivery, BrokerActions effects) {
        if (!delivery.ended) {
            List<Lease> leases = new ArrayList<>(List.of(delivery.lease()));
            leases.addAll(endWithFollowers(delivery, effects));
            release(delivery, leases, true, effects);
        }
    }

    /**
     * Ends a message whose own lease is a caller's, or is over.
     *
     * @param visible whether SQS has confirmed that it is visible again; a timeout is only known by this clock
     */
    void takeBack(Delivery delivery, boolean visible, BrokerActions effects) {
        if (!delivery.ended) {
            release(delivery, endWithFollowers(delivery, effects), visible, effects);
        }
    }

    /** Releases what is held of a payload. */
    void handBack(PendingPayload payload, BrokerActions effects) {
        if (payload.delivery != null) {
            abandon(payload.delivery, effects);
            return;
        }
        effects.release.addAll(payload.leases());
        payload.held.clear();
        ledger.remove(payload);
    }

    /** Forgets a message, and nothing else. */
    void end(Delivery delivery) {
        delivery.ended = true;
        lineup.remove(delivery);
        if (delivery.payload != null && delivery.equals(delivery.payload.delivery)) {
            delivery.payload.delivery = null;
            delivery.payload.headRank = PendingPayload.NO_HEAD;
        }
        // A listener that outlasts its timeout, or acknowledges early, still has the payload and its client's slot.
        if (!delivery.inListener) {
            delivery.freeMemory();
            lineup.freeSlot(delivery);
            out.remove(delivery.lease().handle, delivery);
        }
    }

    /** Returns the followers' leases, in order. */
    private List<Lease> endWithFollowers(Delivery delivery, BrokerActions effects) {
        List<Delivery> behind = lineup.behind(delivery);
        Stream.concat(Stream.of(delivery), behind.stream()).forEach(each -> {
            end(each);
            if (each.payload != null) {
                handBack(each.payload, effects);
            }
        });
        return behind.stream().map(Delivery::lease).toList();
    }

    /**
     * A broker may reopen a FIFO group as soon as any of its messages is released, as LocalStack does, whereas timeouts
     * end in order. So what could overtake a message that is still hidden is left to time out, in a moment.
     */
    private void release(Delivery first, List<Lease> leases, boolean visible, BrokerActions effects) {
        String lane = first.arrival.lane();
        if (visible && !lineup.hasLane(lane) && !effects.expire.containsKey(lane) && fitOneRequest(leases, effects)) {
            effects.release.addAll(leases);
        } else {
            effects.expire.computeIfAbsent(lane, id -> new ArrayList<>()).addAll(leases);
        }
    }

    /** Releases go out in batches, side by side, so only those within one batch keep their order. */
    private static boolean fitOneRequest(List<Lease> leases, BrokerActions effects) {
        return effects.release.size() % MessageSize.MAX_BATCH_ENTRIES + leases.size() <= MessageSize.MAX_BATCH_ENTRIES;
    }
}
