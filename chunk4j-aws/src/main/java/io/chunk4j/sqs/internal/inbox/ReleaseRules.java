package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.sqs.internal.client.MessageSize;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * Decides what goes back to the queue when a whole message leaves an inbox undeleted: the message, its parts, and
 * whatever waits behind it in its lane.
 */
final class ReleaseRules {

    private final InboxContext inbox;
    private final DeliveryQueue deliveries;
    private final PartMoves moves;

    ReleaseRules(InboxContext inbox, PartMoves moves) {
        this.inbox = inbox;
        this.deliveries = inbox.deliveries();
        this.moves = moves;
    }

    /** Makes a message that no caller has visible again. The reason is logged if that dead-letters it. */
    void release(Delivery delivery, String reason, BrokerActions actions) {
        List<Delivery> ended = endWithFollowers(delivery, actions);
        warn(ended, reason, actions);
        release(ended, true, actions);
    }

    /** Stops renewing a message that no caller has, where a release would only bring it back to fail again at once. */
    void leaveToTimeOut(Delivery delivery, String reason, BrokerActions actions) {
        warn(endWithFollowers(delivery, actions), reason, actions);
    }

    /**
     * Ends a message whose own lease is a caller's, or is over.
     *
     * @param visible whether SQS has confirmed that it is visible again; a timeout is only known by this clock
     */
    void takeBack(Delivery delivery, boolean visible, BrokerActions actions) {
        List<Delivery> followers =
                endWithFollowers(delivery, actions).stream().skip(1).toList();
        warn(followers, "an earlier message of its group was not deleted", actions);
        release(followers, visible, actions);
    }

    /** Ends a message that SQS has given out again. Its parts are still good, and so are those of its followers. */
    void receivedAgain(Delivery earlier, List<Arrival> reply, BrokerActions actions) {
        List<Delivery> followers = deliveries.behind(earlier);
        followers.forEach(this::end);
        end(earlier);
        // A follower that has not come with it may be hidden for long yet, and would block the group.
        release(
                followers.stream()
                        .filter(follower -> reply.stream()
                                .noneMatch(arrival -> arrival.lease().messageId.equals(follower.lease().messageId)))
                        .toList(),
                false,
                actions);
    }

    /** Forgets a message, and leaves its parts where they are. */
    void end(Delivery delivery) {
        deliveries.end(delivery);
        if (delivery.payload != null && delivery.equals(delivery.payload.head)) {
            inbox.payloads().removeHead(delivery.payload);
        }
    }

    private List<Delivery> endWithFollowers(Delivery first, BrokerActions actions) {
        if (first.state == Delivery.State.ENDED) {
            return List.of();
        }
        List<Delivery> ended = Stream.concat(Stream.of(first), deliveries.behind(first).stream())
                .toList();
        for (Delivery delivery : ended) {
            PendingPayload payload = delivery.payload;
            end(delivery);
            if (payload != null) {
                moves.followHead(payload, delivery.lease(), actions);
                actions.release.addAll(payload.spareHeads.values());
                payload.spareHeads.clear();
            }
        }
        return ended;
    }

    private void warn(List<Delivery> unseen, String reason, BrokerActions actions) {
        unseen.stream()
                .map(Delivery::lease)
                .filter(lease -> lease.isLastReceive() && !lease.isLost())
                .forEach(lease -> actions.warnings.add(
                        "Message " + lease.messageId + " has no receive left, and goes to the dead-letter queue of "
                                + inbox.queue().destinationId() + " undelivered: " + reason));
    }

    /**
     * A broker may reopen a FIFO group as soon as any of its messages is released, as LocalStack does, whereas timeouts
     * end in order. So what could overtake a message that is still hidden is left to time out, in a moment.
     */
    private void release(List<Delivery> ofOneLane, boolean visible, BrokerActions actions) {
        if (ofOneLane.isEmpty()) {
            return;
        }
        String lane = ofOneLane.get(0).arrival.lane();
        List<Lease> leases = ofOneLane.stream().map(Delivery::lease).toList();
        // Releases go out in batches, side by side, so only those within one batch keep their order.
        boolean fitOneRequest =
                actions.release.size() % MessageSize.MAX_BATCH_ENTRIES + leases.size() <= MessageSize.MAX_BATCH_ENTRIES;
        if (visible && fitOneRequest && !deliveries.hasLane(lane) && !actions.delayedLanes.contains(lane)) {
            actions.release.addAll(leases);
        } else {
            actions.delayedLanes.add(lane);
            leases.forEach(lease -> actions.releaseLater.put(lease, lease.seconds(Duration.ofSeconds(1), inbox.now())));
        }
    }
}
