package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.DropCause;
import io.chunk4j.internal.Bounded;
import io.chunk4j.internal.settings.Limits;
import io.chunk4j.sqs.internal.format.Note;
import io.chunk4j.sqs.internal.format.Trail;
import io.chunk4j.store.PayloadKey;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Keeps each part hidden on the broker, and decides when one whose head is not here is passed on. Such a part travels
 * for a bounded number of hops, then rests until a note asks for it, and in the end is abandoned.
 */
final class BrokerKeeper implements PartKeeper {

    /** How long a part waits for its head to come here, before its first hop and before its later ones. */
    private static final Duration PATIENCE = Duration.ofMillis(500);

    /** Hops that follow each other at once. After them the head's holder is probably busy. */
    private static final int QUICK_HOPS = 16;

    /** Hops for a part that somebody has had before, while no other instance is known. */
    private static final int HOPS_ALONE = 8;

    /** With more payloads than this on a FIFO queue, their heads are in a backlog and no instance has them. */
    private static final int FEW_PAYLOADS = 8;

    private static final Duration YIELD = Duration.ofMillis(200);
    private static final Duration MAX_DEAFNESS = Duration.ofSeconds(30);
    private static final int REMEMBERED = 1000;

    private final InboxContext inbox;
    private final PartMoves moves;
    private final NoteRules notes;
    private final InFlightRelief relief;
    private final Set<PayloadKey> abandoned = new LinkedHashSet<>();

    BrokerKeeper(InboxContext inbox, PartMoves moves) {
        this.inbox = inbox;
        this.moves = moves;
        this.notes = new NoteRules(inbox);
        this.relief = new InFlightRelief(inbox, moves);
    }

    @Override
    public boolean needsData(PendingPayload payload) {
        return payload.hasHead();
    }

    @Override
    public boolean isAboutToComplete() {
        return false;
    }

    @Override
    public boolean usesStore() {
        return false;
    }

    @Override
    public void review(PendingPayload payload, BrokerActions actions) {
        relief.arrived(payload);
        // A part that was received with no timeout cannot be held, and the next poll would dead-letter it.
        payload.parts().stream()
                .filter(part -> part.all(Lease::diesAtNextPoll))
                .forEach(part -> moves.renew(payload, part, actions));
        moveHeadless(payload, actions);
    }

    @Override
    public void tick(BrokerActions actions) {
        Duration deafness = Collections.min(
                List.of(MAX_DEAFNESS, inbox.limits().maxStitchTime().dividedBy(4)));
        // An instance that does not poll hears no note, so it must not sit on parts until their head is given up.
        boolean deaf = moves.maySend() && inbox.passed(deafness, inbox.traffic().listenedAt);
        for (PendingPayload payload : inbox.payloads().where(each -> !each.hasHead())) {
            moveHeadless(payload, actions);
            if (deaf && inbox.passed(deafness, payload.progress.lastChunk())) {
                payload.parts().forEach(part -> moves.putBack(payload, part, actions));
            }
        }
        if (moves.maySend()
                && inbox.callers().isCalling()
                && !inbox.deliveries().isBackedUp()) {
            notes.ask(actions);
            relief.tick(actions);
        }
    }

    @Override
    public void notesSent() {
        notes.roundSent();
    }

    @Override
    public void heard(Note note, BrokerActions actions) {
        boolean own = note.sender().equals(inbox.self());
        if (own) {
            notes.cameBack();
        } else {
            for (PendingPayload payload : inbox.payloads()
                    .where(each -> note.wanted().contains(each.info.id()) && yieldsTo(note.sender(), each))) {
                payload.parts().forEach(part -> moves.sendToHead(payload, part, actions));
            }
        }
        yieldToOthers(own);
    }

    /** A head can be on the queue twice. Its two holders then ask each other, and the one with the lower name gives way. */
    private boolean yieldsTo(String asker, PendingPayload payload) {
        return !payload.hasHead() || (payload.isParked() && inbox.self().compareTo(asker) < 0);
    }

    private void moveHeadless(PendingPayload payload, BrokerActions actions) {
        if (payload.hasHead()) {
            return;
        }
        Instant now = inbox.now();
        boolean waited = inbox.passed(PATIENCE, payload.progress.lastChunk());
        for (Part part : payload.parts()) {
            if (part.followsDeadHead) {
                moves.spendReceive(payload, part, actions);
            } else if (part.waited(now).compareTo(inbox.limits().abandonAfter()) >= 0) {
                abandon(payload, part, actions);
            } else if (!moves.maySend()) {
                handBackIfStalled(payload, actions);
            } else if (part.data != null && travels(part) && (waited || isInFullFlight(part))) {
                moves.hop(payload, part, actions);
                yieldToOthers(false);
            }
        }
    }

    private boolean travels(Part part) {
        boolean shared = inbox.traffic().isShared(inbox.now());
        if (part.hops() >= (shared ? Trail.MAX_HOPS : HOPS_ALONE)) {
            return false;
        }
        if (inbox.queue().isFifo()) {
            return part.trail.hops() > 0
                    || (part.hops() > 0 && inbox.payloads().all().size() <= FEW_PAYLOADS);
        }
        return shared || part.hops() > 0;
    }

    private boolean isInFullFlight(Part part) {
        return part.hops() > 0 && part.hops() < QUICK_HOPS && inbox.traffic().isShared(inbox.now());
    }

    /** Leaves the next messages to the other instances, unless there are plenty or some of them are wanted here. */
    private void yieldToOthers(boolean evenIfParked) {
        Traffic traffic = inbox.traffic();
        if (!traffic.lastReplyWasFull
                && (evenIfParked || inbox.payloads().all().stream().noneMatch(PendingPayload::isParked))) {
            traffic.yieldUntil = inbox.now().plus(YIELD);
        }
    }

    /** A redrive brings a part back with its old trail, so each copy is given some time to meet its head. */
    private void abandon(PendingPayload payload, Part part, BrokerActions actions) {
        Limits limits = inbox.limits();
        if (part.age(inbox.now()).compareTo(Collections.min(List.of(limits.maxStitchTime(), limits.abandonAfter())))
                < 0) {
            return;
        }
        boolean nowhereToGo = part.all(Lease::hasNoLimit);
        if (abandoned.add(payload.key)) {
            Bounded.dropEldest(abandoned, REMEMBERED);
            actions.reports.add(payload.progress
                    .givenUp(DropCause.TIMED_OUT)
                    .because("its head did not come within chunk4j.stitch.abandon-after, so its parts are left "
                            + (nowhereToGo
                                    ? "to expire: the queue has no dead-letter queue"
                                    : "for the dead-letter queue")));
        }
        if (!nowhereToGo) {
            moves.spendReceive(payload, part, actions);
        }
    }

    /** Without the right to send, a release now and then is the only way for a part to reach another instance. */
    private void handBackIfStalled(PendingPayload payload, BrokerActions actions) {
        Duration maxTime = inbox.limits().maxStitchTime();
        if (!payload.parts.isEmpty()
                && inbox.passed(maxTime, payload.progress.lastChunk())
                && inbox.passed(maxTime, inbox.traffic().backlogSeenAt)) {
            actions.reports.add(payload.progress.givenUp(DropCause.TIMED_OUT));
            payload.parts().forEach(part -> moves.letGo(payload, part, actions));
        }
    }
}
