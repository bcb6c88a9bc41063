package io.chunk4j.sqs.internal.inbox;

import static java.util.Objects.requireNonNull;

import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.sqs.internal.format.Trail;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * Decides how a part goes back to its queue. A release spends one of its receives. Sending it again and then deleting it
 * costs an upload, and gives it a fresh count. A part that can do neither without being dead-lettered stays if it may.
 */
public final class PartMoves {

    /** Why a part could not be sent again. */
    public enum Failure {
        /** SQS may accept it later. */
        TRANSIENT,
        /** The part fills a message by itself. */
        NO_ROOM_FOR_TRAIL,
        /** The part's data is gone. */
        DATA_LOST
    }

    /** What becomes of a part that should be sent again and cannot be. */
    private enum Otherwise {
        STAY,
        RELEASE_IF_SPARE,
        RELEASE
    }

    private static final Duration RETRY_AFTER = Duration.ofSeconds(5);
    private static final Duration RETRY_DENIED_AFTER = Duration.ofMinutes(15);
    private static final Duration PAUSE_WHEN_FULL = Duration.ofSeconds(1);

    private final InboxContext inbox;

    /** Parts that are being sent again. They belong to no payload, and their leases are renewed. */
    private final Set<Part> leaving = new LinkedHashSet<>();

    private Instant deniedUntil = Instant.MIN;
    private boolean warnedOfDenial;

    PartMoves(InboxContext inbox) {
        this.inbox = inbox;
    }

    Set<Part> leaving() {
        return leaving;
    }

    boolean maySend() {
        return inbox.now().isAfter(deniedUntil);
    }

    /** Sends a part one hop further in search of its head. */
    void hop(PendingPayload payload, Part part, BrokerActions actions) {
        if (part.all(Lease::isCheapToRelease)) {
            release(payload, part, actions);
        } else if (canSend(part) && part.trailFits) {
            resend(payload, part, trail(part.hops() + 1, part.waited(inbox.now())), true, actions);
        }
    }

    /** Starts a part on new travels, because its head is known to be with another instance. Only a copy can say so. */
    void sendToHead(PendingPayload payload, Part part, BrokerActions actions) {
        move(payload, part, false, trail(1, Duration.ZERO), Otherwise.RELEASE_IF_SPARE, actions);
    }

    /** Replaces a part with a copy, which is at the back of the queue and belongs to no tenant. */
    void renew(PendingPayload payload, Part part, BrokerActions actions) {
        move(payload, part, false, sameTrail(part), Otherwise.STAY, actions);
    }

    /** Puts a part back for whoever polls next, if that does it no harm. */
    void putBack(PendingPayload payload, Part part, BrokerActions actions) {
        move(payload, part, part.all(Lease::isCheapToRelease), sameTrail(part), Otherwise.RELEASE_IF_SPARE, actions);
    }

    /** Puts back a part that cannot stay. */
    void letGo(PendingPayload payload, Part part, BrokerActions actions) {
        move(payload, part, part.all(Lease::isCheapToRelease), sameTrail(part), Otherwise.RELEASE, actions);
    }

    /** Puts back a part that there is no room for, and pauses polling so that it does not come straight back. */
    void turnAway(PendingPayload payload, Part part, BrokerActions actions) {
        inbox.traffic().fullUntil = inbox.now().plus(PAUSE_WHEN_FULL);
        letGo(payload, part, actions);
    }

    /** Puts a payload's parts back with its head: for the next attempt, or for the dead-letter queue if there is none. */
    void followHead(PendingPayload payload, Lease head, BrokerActions actions) {
        Instant now = inbox.now();
        boolean dead = head.isLastReceive() && !head.isLost();
        if (dead && !payload.parts.isEmpty()) {
            actions.warnings.add(
                    "The parts of payload " + payload.info.id() + " follow their head to the dead-letter queue of "
                            + inbox.queue().destinationId() + ": it was not deleted on its last receive");
        }
        for (Part part : payload.parts()) {
            if (dead) {
                move(
                        payload,
                        part,
                        part.all(Lease::isLastReceive) || !canSend(part),
                        new Trail(Trail.MAX_HOPS, Duration.ZERO, inbox.self(), now),
                        Otherwise.RELEASE,
                        actions);
            } else {
                boolean noWorseOff = part.all(lease -> lease.isCheapToRelease()
                        || (lease.receives <= head.receives && lease.hasKnownLimit() && !lease.isLastReceive()));
                // Only a copy can say that the head has been seen, so that the wait for it starts again.
                boolean young =
                        part.waited(now).compareTo(inbox.limits().abandonAfter().dividedBy(2)) < 0;
                move(payload, part, noWorseOff && young, trail(0, Duration.ZERO), Otherwise.RELEASE_IF_SPARE, actions);
            }
        }
    }

    /** Spends a receive of a part that is to be dead-lettered, which SQS does when it has none left. */
    void spendReceive(PendingPayload payload, Part part, BrokerActions actions) {
        for (Lease lease : part.leases()) {
            if (!lease.hasKnownLimit()) {
                // There may be no dead-letter queue to end this.
                actions.releaseLater.put(lease, lease.seconds(inbox.limits().maxStitchTime(), inbox.now()));
            } else if (part.followsDeadHead && lease.receives == 1) {
                // So that even the promptest redrive is seen to be later than the copy.
                actions.releaseLater.put(lease, (int) Part.CLOCK_SLACK.toSeconds() + 1);
            } else {
                actions.release.add(lease);
            }
        }
        inbox.payloads().discard(payload, part, actions);
    }

    /** Deletes a part that SQS has a copy of, or that needs none any more. */
    void sent(Part part, BrokerActions actions) {
        leaving.remove(part);
        actions.delete.addAll(part.leases());
        if (part.data != null) {
            actions.discard.add(part.data);
        }
    }

    void notSent(Part part, Failure failure) {
        leaving.remove(part);
        switch (failure) {
            case TRANSIENT -> part.sendAfter = inbox.now().plus(RETRY_AFTER);
            case NO_ROOM_FOR_TRAIL -> {
                part.sendAfter = part.trailFits ? Instant.MIN : Instant.MAX;
                part.trailFits = false;
            }
            case DATA_LOST -> part.sendAfter = Instant.MAX;
        }
    }

    void denied(String cause, BrokerActions actions) {
        deniedUntil = inbox.now().plus(RETRY_DENIED_AFTER);
        if (!warnedOfDenial) {
            warnedOfDenial = true;
            actions.warnings.add(
                    "This consumer may not send to " + inbox.queue().destinationId()
                            + ", so it cannot pass parts on to other instances, and a long wait or a restart spends their receives. Allow it sqs:SendMessage (and kms:GenerateDataKey if the queue has a KMS key), or set chunk4j.store.type to jdbc or redis. Cause: "
                            + cause);
        }
    }

    private void move(
            PendingPayload payload,
            Part part,
            boolean releaseWillDo,
            Trail trail,
            Otherwise otherwise,
            BrokerActions actions) {
        if (part.all(Lease::isLost)) {
            // It is gone or is somebody else's, and a copy could bring back what was purged.
            inbox.payloads().discard(payload, part, actions);
        } else if (releaseWillDo) {
            release(payload, part, actions);
        } else if (canSend(part)) {
            resend(payload, part, trail, false, actions);
        } else if (otherwise != Otherwise.STAY && part.hasSpareReceive()) {
            release(payload, part, actions);
        } else if (otherwise == Otherwise.RELEASE) {
            actions.warnings.add("Part " + part.index + " of payload " + payload.info.id()
                    + " goes to the dead-letter queue of " + inbox.queue().destinationId()
                    + ": it cannot be held any longer, has no receive left, and could not be sent again");
            release(payload, part, actions);
        }
    }

    private boolean canSend(Part part) {
        return part.data != null && maySend() && inbox.now().isAfter(part.sendAfter);
    }

    private void release(PendingPayload payload, Part part, BrokerActions actions) {
        actions.release.addAll(part.leases());
        actions.reports.add(new TransportEvent.PartPassed(inbox.queue().destinationId(), payload.info.id(), false));
        inbox.payloads().discard(payload, part, actions);
    }

    private void resend(PendingPayload payload, Part part, Trail trail, boolean needsTrail, BrokerActions actions) {
        actions.resend.add(new BrokerActions.Resend(part, requireNonNull(part.data), trail, needsTrail));
        leaving.add(part);
        inbox.payloads().remove(payload, part);
    }

    private Trail sameTrail(Part part) {
        return trail(part.trail.hops(), part.waited(inbox.now()));
    }

    private Trail trail(int hops, Duration waited) {
        return new Trail(hops, waited, inbox.self(), null);
    }
}
