package io.chunk4j.sqs.internal.inbox;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;

/** Follows what a queue's callers do, to tell whether anybody is going to take what is read ahead for them. */
final class CallerActivity {

    /** A caller that is back within this time is taken to be a loop. */
    private static final Duration PROMPT = Duration.ofSeconds(2);

    private final Clock clock;
    private final Set<String> inListener = new HashSet<>();
    private int calls;
    private boolean steady;
    private boolean listenersReport;
    private Instant lastSeen = Instant.MIN;
    private Instant untrackedUntil = Instant.MIN;

    CallerActivity(Clock clock) {
        this.clock = clock;
    }

    void callStarted() {
        steady = calls > 0 || !isQuietFor(PROMPT);
        calls++;
    }

    void callEnded() {
        calls--;
        lastSeen = clock.instant();
    }

    /** Notes that a caller has messages that the inbox does not follow, and may be busy with them until then. */
    void gaveUntracked(Instant deadline) {
        untrackedUntil = deadline;
    }

    void acknowledged() {
        untrackedUntil = Instant.MIN;
        lastSeen = clock.instant();
    }

    void listenerStarted(String handle) {
        listenersReport = true;
        inListener.add(handle);
    }

    void listenerEnded(String handle) {
        inListener.remove(handle);
        lastSeen = clock.instant();
    }

    /** Tells whether the listeners say when they start and end. */
    boolean listenersReport() {
        return listenersReport;
    }

    boolean isCalling() {
        return calls > 0;
    }

    /** Tells whether the latest call came on the heels of an earlier one. */
    boolean isSteady() {
        return steady;
    }

    boolean isQuietFor(Duration time) {
        return calls == 0 && lastSeen.isBefore(clock.instant().minus(time));
    }

    /** Tells whether the callers seem to have stopped: none has called lately, and none is at work on a message. */
    boolean haveLeft(boolean messagesAreOut) {
        boolean atWork =
                listenersReport ? !inListener.isEmpty() : messagesAreOut || untrackedUntil.isAfter(clock.instant());
        return !atWork && isQuietFor(PROMPT);
    }
}
