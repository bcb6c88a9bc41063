package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.Bounded;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;

/** What the latest replies say about a queue and its other consumers, and how long polling holds back. */
final class Traffic {

    private static final Duration REMEMBER_OTHERS = Duration.ofHours(1);

    /** Short, so that the instances of earlier deploys do not count. */
    private static final Duration COUNT_OTHERS = Duration.ofMinutes(5);

    private static final int MAX_OTHERS = 256;

    private final Map<String, Instant> others = new LinkedHashMap<>();

    /** Whether the latest reply had all the messages that its poll asked for, so that more are likely to be there. */
    boolean lastReplyWasFull;

    /** The parts that, going by the indexes in the latest reply, are next on the queue. */
    int partsAhead;

    Instant lastMessageAt = Instant.MIN;
    Instant lastNewChunkAt = Instant.MIN;

    /** When a message last arrived that had been on the queue for long: what is missing may be in the same backlog. */
    Instant backlogSeenAt = Instant.MIN;

    /** Since when polls have been open with hardly a break, and when one last was. */
    Instant listeningSince = Instant.MIN;

    Instant listenedAt = Instant.MIN;

    /** No poll starts before then, so that what was just put on the queue goes to another instance. */
    Instant yieldUntil = Instant.MIN;

    /** No poll starts before then unless a head is parked, since what it brought could not be held. */
    Instant fullUntil = Instant.MIN;

    private Instant otherSeenAt = Instant.MIN;

    void sawOther(String instance, Instant now) {
        others.remove(instance);
        others.put(instance, now);
        Bounded.dropEldest(others.keySet(), MAX_OTHERS);
        otherSeenAt = now;
    }

    /** Tells whether other instances are known to consume the queue. One that is alone passes nothing on unasked. */
    boolean isShared(Instant now) {
        return otherSeenAt.isAfter(now.minus(REMEMBER_OTHERS));
    }

    /** Returns how many other instances have lately passed a part on or asked for one. */
    int others(Instant now) {
        others.values().removeIf(seen -> seen.isBefore(now.minus(COUNT_OTHERS)));
        return others.size();
    }
}
