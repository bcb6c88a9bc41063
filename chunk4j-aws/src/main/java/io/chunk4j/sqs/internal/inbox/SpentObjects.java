package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.format.ObjectRef;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Objects whose message has been deleted. They stay for a while, because SQS can have a message twice, as after a send
 * that the SDK repeated, and another instance would take the second copy for one that has lost its object.
 */
final class SpentObjects {

    /** All that wait are deleted at shutdown, which must not take long. */
    static final int MAX_WAITING = 1000;

    private record Spent(ObjectRef object, Instant due) {}

    private final Deque<Spent> waiting = new ArrayDeque<>();

    void add(ObjectRef object, Duration wait, Instant now, BrokerActions actions) {
        waiting.add(new Spent(object, now.plus(wait)));
        deleteDue(now, actions);
    }

    boolean isEmpty() {
        return waiting.isEmpty();
    }

    boolean hasDue(Instant now) {
        return waiting.size() > MAX_WAITING
                || (!waiting.isEmpty() && !waiting.element().due().isAfter(now));
    }

    void deleteDue(Instant now, BrokerActions actions) {
        while (hasDue(now)) {
            actions.deleteObjects.add(waiting.remove().object());
        }
    }

    void deleteAll(BrokerActions actions) {
        deleteDue(Instant.MAX, actions);
    }
}
