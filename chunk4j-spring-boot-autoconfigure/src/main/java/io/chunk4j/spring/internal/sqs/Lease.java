package io.chunk4j.spring.internal.sqs;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;

/** This instance's hold on one received message, and when that must be renewed. */
final class Lease {

    /** Taken when neither the request nor the queue's attributes give the timeout. It is SQS's default. */
    static final Duration ASSUMED_TIMEOUT = Duration.ofSeconds(30);

    /** SQS ends a message's visibility 12 hours after the receive, however often it is extended. */
    private static final Duration MAX_AGE = Duration.ofHours(12).minusMinutes(1);

    private static final Duration MIN_EXTENSION = Duration.ofSeconds(6);
    private static final Duration SOON = Duration.ofMillis(500);

    final String messageId;
    final String handle;
    final Instant receivedAt;

    /** The visibility timeout that a listener is owed. */
    final Duration timeout;

    private volatile Instant renewAt;
    private volatile boolean renewed;

    Lease(Message message, Instant receivedAt, @Nullable Duration knownTimeout) {
        this.messageId = message.messageId();
        this.handle = message.receiptHandle();
        this.receivedAt = receivedAt;
        this.timeout = knownTimeout == null ? ASSUMED_TIMEOUT : knownTimeout;
        this.renewAt = receivedAt.plus(knownTimeout == null ? SOON : timeout.dividedBy(3));
    }

    boolean isDue(Instant now) {
        return !renewAt.isAfter(now) && !isSpent(now);
    }

    boolean isSpent(Instant now) {
        return !receivedAt.plus(MAX_AGE).isAfter(now);
    }

    /** Notes a renewal, and returns the seconds to ask for. */
    int renew(Instant now) {
        Duration extension = timeout.compareTo(MIN_EXTENSION) > 0 ? timeout : MIN_EXTENSION;
        renewAt = now.plus(extension.dividedBy(3));
        renewed = true;
        return seconds(extension, now);
    }

    void retrySoon(Instant now) {
        renewAt = now.plus(SOON);
    }

    /** Tells whether so much of the timeout is gone, or it was so changed, that a listener must get it afresh. */
    boolean isWorn(Instant now) {
        return renewed || Duration.between(receivedAt, now).compareTo(timeout.dividedBy(10)) > 0;
    }

    /** Returns the wanted time in seconds, or what is left of the 12 hours; SQS refuses more. */
    int seconds(Duration wanted, Instant now) {
        return (int) Math.max(
                0,
                Math.min(
                        wanted.toSeconds(),
                        Duration.between(now, receivedAt.plus(MAX_AGE)).toSeconds()));
    }
}
