package io.chunk4j.sqs.internal.inbox;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;

/** This instance's hold on one received message, and when that must be renewed. */
public final class Lease {

    /** Taken when neither the request nor the queue's attributes give the timeout. It is SQS's default. */
    public static final Duration ASSUMED_TIMEOUT = Duration.ofSeconds(30);

    /** SQS ends a message's visibility 12 hours after the receive, however often it is extended. */
    private static final Duration MAX_AGE = Duration.ofHours(12).minusMinutes(1);

    private static final Duration MIN_EXTENSION = Duration.ofSeconds(6);
    private static final Duration SOON = Duration.ofMillis(500);

    public final String messageId;
    public final String handle;
    public final Instant receivedAt;

    /** The visibility timeout that a listener is owed. */
    public final Duration timeout;

    /** Ends when its latest renewal has been answered. */
    public volatile CompletableFuture<?> renewal = CompletableFuture.completedFuture(true);

    private volatile Instant renewAt;
    private volatile boolean renewed;
    private volatile boolean passedOn;
    private volatile Duration retryAfter = SOON;

    public Lease(Message message, Instant receivedAt, @Nullable Duration knownTimeout) {
        this.messageId = message.messageId();
        this.handle = message.receiptHandle();
        this.receivedAt = receivedAt;
        this.timeout = knownTimeout == null ? ASSUMED_TIMEOUT : knownTimeout;
        this.renewAt = receivedAt.plus(knownTimeout == null ? SOON : timeout.dividedBy(3));
    }

    boolean isDue(Instant now) {
        return !passedOn && !renewAt.isAfter(now) && !isSpent(now);
    }

    boolean isSpent(Instant now) {
        return !receivedAt.plus(MAX_AGE).isAfter(now);
    }

    /** Notes a renewal, and returns the seconds to ask for. */
    public int renew(Instant now) {
        renewAt = now.plus(interval());
        renewed = true;
        return seconds(extension(), now);
    }

    /** Notes that SQS has accepted a renewal. */
    public void confirm() {
        retryAfter = SOON;
    }

    /** Notes a failed renewal. The wait doubles, since some never succeed: a purged message's, for instance. */
    public void retrySoon(Instant now) {
        Duration wait = retryAfter;
        renewAt = now.plus(wait);
        Duration doubled = wait.multipliedBy(2);
        retryAfter = doubled.compareTo(interval()) < 0 ? doubled : interval();
    }

    /** Ends the renewals, because the message is going to a caller. */
    public void passOn() {
        passedOn = true;
    }

    private Duration extension() {
        return timeout.compareTo(MIN_EXTENSION) > 0 ? timeout : MIN_EXTENSION;
    }

    private Duration interval() {
        return extension().dividedBy(3);
    }

    /** Tells whether so much of the timeout is gone, or it was so changed, that a listener must get it afresh. */
    public boolean isWorn(Instant now) {
        return renewed || Duration.between(receivedAt, now).compareTo(timeout.dividedBy(10)) > 0;
    }

    /** Returns the wanted time in seconds, or what is left of the 12 hours; SQS refuses more. */
    public int seconds(Duration wanted, Instant now) {
        return (int) Math.max(
                0,
                Math.min(
                        wanted.toSeconds(),
                        Duration.between(now, receivedAt.plus(MAX_AGE)).toSeconds()));
    }
}
