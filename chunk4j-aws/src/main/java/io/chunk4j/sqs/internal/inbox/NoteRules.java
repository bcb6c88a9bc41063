package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.sqs.internal.format.Note;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * Decides when to ask other instances for the parts of parked heads, and with how many notes. SQS cannot address a
 * message, so a round has a note for each instance and some to spare. Only a parked head starts a round, and each
 * unanswered one lengthens the wait, so asking slows down and ends with the head. A round waits until the one before is
 * through the queue, so that a slow queue gets fewer notes and not more.
 */
final class NoteRules {

    /** An instance that knows no other waits longest: most likely the parts are just slow. */
    private static final Duration PATIENCE = Duration.ofSeconds(1);

    /** On a FIFO queue no part travels unasked, so there is nothing to wait for. */
    private static final Duration FIFO_PATIENCE = Duration.ofMillis(100);

    private static final Duration BETWEEN_ROUNDS = Duration.ofMillis(400);

    /** While new chunks keep coming, the missing ones may be among them, and a note would only queue behind them. */
    private static final Duration FLOWING = Duration.ofMillis(200);

    private static final int FLOWING_FACTOR = 5;
    private static final int MAX_DOUBLINGS = 5;

    private static final int MIN_NOTES = 3;
    private static final int MAX_NOTES = 64;

    private final InboxContext inbox;
    private Instant lastRound = Instant.MIN;

    /** Notes of the last round that this instance has not received itself. */
    private int taken;

    private boolean sending;

    NoteRules(InboxContext inbox) {
        this.inbox = inbox;
    }

    void roundSent() {
        sending = false;
        inbox.traffic().notesAreThrough = false;
    }

    void cameBack() {
        taken--;
    }

    void ask(BrokerActions actions) {
        // More notes behind those that are waiting would only keep the parts from getting through.
        if (sending
                || !inbox.traffic().notesAreThrough
                || !inbox.passed(BETWEEN_ROUNDS, lastRound)
                || !inbox.passed(Traffic.LATE_NOTE, inbox.traffic().lateNoteAt)) {
            return;
        }
        Instant now = inbox.now();
        List<PendingPayload> parked = inbox.payloads().where(payload -> payload.isParked() && !payload.lacksData());
        for (PendingPayload payload : parked) {
            if (payload.progress.lastChunk().isAfter(payload.askedAt)) {
                payload.asks = 0;
            }
        }
        List<PendingPayload> due = parked.stream().filter(this::isDue).toList();
        if (due.isEmpty()) {
            return;
        }
        // A note has room to ask for the heads behind them too, which saves those a round.
        List<PendingPayload> wanted = Stream.concat(due.stream(), parked.stream())
                .distinct()
                .limit(Note.MAX_WANTED)
                .toList();
        // An unanswered round has missed somebody, unless every note came back and no other instance is known.
        // If notes are late, the answer may be too, and more of them would only make it later.
        int unanswered = (taken > 0 || inbox.traffic().isShared(now))
                        && !inbox.traffic().lateNoteAt.isAfter(lastRound)
                ? due.stream().mapToInt(payload -> payload.asks).min().orElse(0)
                : 0;
        int count = Math.min(
                MAX_NOTES, Math.max(MIN_NOTES, inbox.traffic().others(now) * 3 / 2 + 1) << Math.min(unanswered, 3));
        for (PendingPayload payload : wanted) {
            payload.askedAt = now;
            payload.asks += due.contains(payload) ? 1 : 0;
        }
        actions.notes.addAll(Collections.nCopies(
                count,
                new Note(
                        inbox.self(),
                        wanted.stream().map(payload -> payload.info.id()).toList())));
        lastRound = now;
        taken = count;
        sending = true;
    }

    private boolean isDue(PendingPayload payload) {
        Traffic traffic = inbox.traffic();
        boolean prompt = inbox.queue().isFifo() && traffic.isShared(inbox.now());
        Duration wait = !prompt ? PATIENCE : payload.askedAt.equals(Instant.MIN) ? FIFO_PATIENCE : BETWEEN_ROUNDS;
        // Where other instances are known, the notes have most likely missed one, and the wait grows half as fast.
        int doublings = Math.max(0, payload.asks - 1) / (traffic.isShared(inbox.now()) ? 2 : 1);
        wait = wait.multipliedBy(1L << Math.min(doublings, MAX_DOUBLINGS));
        if (!inbox.passed(FLOWING, traffic.lastNewChunkAt)) {
            wait = wait.multipliedBy(FLOWING_FACTOR);
        }
        return inbox.passed(wait, payload.progress.lastChunk())
                && inbox.passed(wait, payload.askedAt)
                && inbox.passed(wait, traffic.listeningSince)
                && inbox.passed(wait, payload.excusedAt);
    }
}
