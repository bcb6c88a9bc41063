package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.DropCause;
import io.chunk4j.internal.settings.Limits;
import io.chunk4j.sqs.internal.client.MessageSize;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Decides what has been held for too long, for nobody, or in too great a number. */
final class HoldingLimits {

    /** A delete that comes a little late still counts, and must find the parts here and not on their way to be dead-lettered. */
    private static final Duration LAST_GRACE = Duration.ofSeconds(2);

    private final InboxContext inbox;
    private final PendingPayloads payloads;
    private final DeliveryQueue deliveries;
    private final ReleaseRules releases;
    private final PartMoves moves;

    HoldingLimits(InboxContext inbox, ReleaseRules releases, PartMoves moves) {
        this.inbox = inbox;
        this.payloads = inbox.payloads();
        this.deliveries = inbox.deliveries();
        this.releases = releases;
        this.moves = moves;
    }

    void tick(BrokerActions actions) {
        Instant now = inbox.now();
        for (Delivery delivery : deliveries.out()) {
            Duration grace = delivery.payload != null && delivery.lease().isLastReceive() ? LAST_GRACE : Duration.ZERO;
            if (delivery.state == Delivery.State.WITH_CALLER
                    && !delivery.isKeptHidden()
                    && inbox.passed(grace, delivery.deadline)) {
                releases.takeBack(delivery, false, actions);
            }
        }
        for (Delivery delivery : deliveries.waiting()) {
            if (delivery.isWaiting() && delivery.lease().isOver(now)) {
                releases.release(
                        delivery, "no caller took it within the 12 hours for which SQS hides a message", actions);
            } else if (delivery.isWaiting() && delivery.payload != null && hasStalled(delivery.payload)) {
                actions.reports.add(delivery.payload.progress.givenUp(DropCause.TIMED_OUT));
                releases.release(
                        delivery,
                        "its parts, or those of an earlier message of its group, did not come within chunk4j.stitch.max-time",
                        actions);
            }
        }
        boolean callersHaveLeft = inbox.callers().haveLeft(deliveries.hasMessagesOut());
        if (callersHaveLeft) {
            releaseUnwanted(actions);
        }
        for (PendingPayload payload : List.copyOf(payloads.all())) {
            for (Part part : payload.parts()) {
                if (payload.head != null && !payload.head.isWaiting()) {
                    break;
                }
                if (part.all(lease -> lease.isOver(now)) && !(payload.hasHead() && part.all(Lease::isLost))) {
                    moves.letGo(payload, part, actions);
                } else if (callersHaveLeft && !payload.hasHead() && moves.maySend()) {
                    moves.putBack(payload, part, actions);
                }
            }
        }
    }

    /** The clock runs only while the parts could have come: this instance polls, has room, and sees no backlog. */
    private boolean hasStalled(PendingPayload payload) {
        Traffic traffic = inbox.traffic();
        return payload.isParked()
                && inbox.callers().isCalling()
                && Stream.of(
                                payload.progress.lastChunk(),
                                payload.excusedAt,
                                traffic.listeningSince,
                                traffic.backlogSeenAt)
                        .allMatch(since -> inbox.passed(inbox.limits().maxStitchTime(), since));
    }

    /**
     * Gives other instances the messages that nobody here calls for. That spends a receive, so it is done at once only to
     * a message's first, and never to its last.
     */
    private void releaseUnwanted(BrokerActions actions) {
        Predicate<Lease> affordable = lease -> lease.hasNoLimit()
                || (!lease.isLastReceive()
                        && ((lease.receives == 1 && lease.hasKnownLimit())
                                // A listener must finish or extend within its timeout, so twice that without a call is
                                // final.
                                || inbox.callers()
                                        .isQuietFor(
                                                lease.timeout.multipliedBy(2).plusSeconds(10))));
        for (List<Delivery> lane : deliveries.idleLanes()) {
            if (lane.stream().map(Delivery::lease).allMatch(affordable)) {
                releases.release(lane.get(0), "nobody receives from the queue here", actions);
            }
        }
    }

    /** Turns away the youngest of what is held, until the rest is within the limits on number and heap. */
    void trim(BrokerActions actions) {
        Limits limits = inbox.limits();
        while (deliveries.isFullerThan(limits.waitingMemory(), limits.maxPendingPayloads())
                && deliveries.waitingCount() > MessageSize.MAX_BATCH_ENTRIES) {
            List<Delivery> waiting = deliveries.waiting();
            Delivery youngest = waiting.get(waiting.size() - 1);
            if (youngest.payload != null) {
                actions.reports.add(youngest.payload.progress.givenUp(DropCause.NO_SPACE));
            }
            releases.leaveToTimeOut(
                    youngest,
                    "more messages wait than chunk4j.stitch.max-memory and chunk4j.stitch.max-pending-payloads allow",
                    actions);
        }
        int excess = payloads.all().size() - limits.maxPendingPayloads();
        // Only those without a head: without heads, nothing would ever leave a full inbox.
        List<PendingPayload> headless = excess > 0 ? payloads.where(payload -> !payload.hasHead()) : List.of();
        for (PendingPayload payload :
                headless.subList(Math.min(headless.size(), Math.max(0, headless.size() - excess)), headless.size())) {
            actions.reports.add(payload.progress.givenUp(DropCause.TOO_MANY_GROUPS));
            payload.parts().forEach(part -> moves.turnAway(payload, part, actions));
        }
    }

    /** Puts back everything that no caller has. */
    void releaseAll(BrokerActions actions) {
        String reason = "the consumer stopped before a caller took it";
        deliveries.waiting().forEach(delivery -> releases.release(delivery, reason, actions));
        for (Delivery delivery : deliveries.out()) {
            if (delivery.state == Delivery.State.WITH_CALLER) {
                releases.takeBack(delivery, false, actions);
            } else {
                releases.release(delivery, reason, actions);
            }
        }
        List.copyOf(payloads.all())
                .forEach(payload -> payload.parts().forEach(part -> moves.letGo(payload, part, actions)));
    }
}
