package io.chunk4j.sqs.internal.inbox;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;

/**
 * This instance's hold on one received message: when it must be renewed, and what letting it go would cost. What can
 * change is guarded by the queue's lock.
 */
public final class Lease {

    /** The {@code maxReceiveCount} of a queue without a redrive policy. */
    public static final int NO_LIMIT = Integer.MAX_VALUE;

    /** The {@code maxReceiveCount} of a queue whose attributes cannot be read. */
    public static final int UNKNOWN_LIMIT = 0;

    /** The shortest timeout that leaves time to renew it. */
    public static final Duration MIN_EXTENSION = Duration.ofSeconds(6);

    /** Taken when neither the request nor the queue's attributes give the timeout. It is SQS's default. */
    static final Duration ASSUMED_TIMEOUT = Duration.ofSeconds(30);

    /** SQS ends a message's visibility 12 hours after the receive, however often it is extended. */
    private static final Duration MAX_AGE = Duration.ofHours(12).minusMinutes(1);

    private static final Duration SOON = Duration.ofMillis(500);

    public final String handle;
    final String messageId;
    final Instant receivedAt;
    final Duration timeout;

    /** How often SQS has given the message out, this time included. */
    final int receives;

    private final int maxReceives;
    private final boolean timeoutIsKnown;
    private volatile CompletableFuture<?> renewal = CompletableFuture.completedFuture(true);
    private Instant renewAt;
    private Instant hiddenUntil;
    private Duration retryAfter = SOON;
    private boolean renewed;
    private boolean lost;

    public Lease(Message message, Instant receivedAt, @Nullable Duration knownTimeout, int maxReceiveCount) {
        this.messageId = message.messageId();
        this.handle = message.receiptHandle();
        this.receivedAt = receivedAt;
        this.timeoutIsKnown = knownTimeout != null;
        this.timeout = knownTimeout == null ? ASSUMED_TIMEOUT : knownTimeout;
        this.receives = (int) Arrival.number(message, "ApproximateReceiveCount", 1);
        // A count well past the limit shows that the policy has changed since it was read.
        this.maxReceives = receives - 1 > maxReceiveCount ? UNKNOWN_LIMIT : maxReceiveCount;
        this.renewAt = receivedAt.plus(timeout.dividedBy(3));
        this.hiddenUntil = receivedAt.plus(timeout);
    }

    /** Tells whether the message would go to the dead-letter queue if it became visible. */
    boolean isLastReceive() {
        return maxReceives != UNKNOWN_LIMIT && receives >= maxReceives;
    }

    /** Tells whether a release would still leave half of the message's receives for crashes and lost replies. */
    boolean isCheapToRelease() {
        return 2L * receives < maxReceives;
    }

    boolean diesAtNextPoll() {
        return timeout.isZero() && isLastReceive();
    }

    boolean hasNoLimit() {
        return maxReceives == NO_LIMIT;
    }

    boolean hasKnownLimit() {
        return maxReceives != UNKNOWN_LIMIT && !hasNoLimit();
    }

    /** Has a guessed timeout replaced at once, in case the real one is short. Only for parts: it may shorten it. */
    void renewSoonIfGuessed() {
        if (!timeoutIsKnown) {
            renewAt = receivedAt.plus(SOON);
        }
    }

    /** Has the next renewal come when a third of what is left has passed. */
    void renewInTime(Instant now) {
        renewAt = now.plus(Duration.between(now, hiddenUntil).dividedBy(3));
    }

    /** Asks for a renewal if one is due. */
    void renewIfDue(Instant now, BrokerActions actions) {
        if (!renewAt.isAfter(now) && !isOver(now)) {
            renewAt = now.plus(interval());
            renewed = true;
            renewal = actions.renewalAnswered;
            actions.renew.put(this, seconds(extension(), now));
        }
    }

    /** Returns a future that ends when the latest renewal, which could undo another change, has been answered. */
    public CompletableFuture<?> renewal() {
        return renewal;
    }

    /** Notes that SQS has hidden the message until then. */
    public void confirm(Instant until) {
        hiddenUntil = until;
        retryAfter = SOON;
    }

    /** Notes a renewal that failed and may yet succeed. The wait doubles, so as not to feed throttling. */
    public void retrySoon(Instant now) {
        renewAt = now.plus(retryAfter);
        retryAfter = Collections.min(List.of(retryAfter.multipliedBy(2), interval()));
    }

    /** Notes that SQS no longer knows the handle: the message is gone, or somebody else has it. */
    public void lose() {
        lost = true;
    }

    /** Gives the lease up if its time has run out. */
    public void loseIfVisible(Instant now) {
        lost |= !hiddenUntil.isAfter(now);
    }

    /** Has SQS confirm the lease at once, and before a caller gets the message. */
    public void doubt() {
        renewed = true;
        renewAt = receivedAt;
    }

    boolean isLost() {
        return lost;
    }

    /** Tells whether it cannot be held any longer. */
    boolean isOver(Instant now) {
        return lost || !receivedAt.plus(MAX_AGE).isAfter(now);
    }

    Instant hiddenUntil() {
        return hiddenUntil;
    }

    /** Returns the timeout to set before a caller gets the message, or null if what it has will do. */
    @Nullable
    Duration owed(@Nullable Duration callersTimeout, Instant now) {
        Duration owed = callersTimeout == null ? timeout : callersTimeout;
        if (!timeoutIsKnown) {
            return renewed || callersTimeout != null ? owed : null;
        }
        boolean worn = renewed || Duration.between(receivedAt, now).compareTo(timeout.dividedBy(10)) > 0;
        return worn || !owed.equals(timeout) ? owed : null;
    }

    /** Returns the wanted time in seconds, or what is left of the 12 hours; SQS refuses more. */
    public int seconds(Duration wanted, Instant now) {
        long left = Duration.between(now, receivedAt.plus(MAX_AGE)).toSeconds();
        return (int) Math.max(0, Math.min(wanted.toSeconds(), left));
    }

    private Duration extension() {
        return timeout.compareTo(MIN_EXTENSION) > 0 ? timeout : MIN_EXTENSION;
    }

    private Duration interval() {
        return extension().dividedBy(3);
    }
}
