package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.Bounded;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.format.Trail;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import software.amazon.awssdk.services.sqs.model.Message;

/** What the latest replies say about a queue and its other consumers, and how long polling holds back. */
final class Traffic {

    private static final Duration REMEMBER_OTHERS = Duration.ofHours(1);

    /** Short, so that the instances of earlier deploys do not count. */
    private static final Duration COUNT_OTHERS = Duration.ofMinutes(5);

    private static final int MAX_OTHERS = 256;

    /** From this many instances on, a part is received so often that a store is clearly cheaper. */
    private static final int LARGE_FLEET = 16;

    /** A break in polling that is longer than this restarts the clocks that wait for other instances. */
    private static final Duration BREAK = Duration.ofSeconds(2);

    static final Duration LATE_NOTE = Duration.ofSeconds(1);

    private final DestinationId destinationId;
    private final Clock clock;
    private final Duration longOnQueue;
    private final String self;
    private final Map<String, Instant> others = new LinkedHashMap<>();

    /** Whether the latest reply had all the messages that its poll asked for, so that more are likely to be there. */
    boolean lastReplyWasFull;

    /** The parts that, going by the indexes in the latest reply, are next on the queue. */
    int partsAhead;

    Instant lastMessageAt = Instant.MIN;
    Instant lastNewChunkAt = Instant.MIN;

    /** When a note last arrived that had waited on the queue, where others are then likely to wait too. */
    Instant lateNoteAt = Instant.MIN;

    /** When a message last arrived that had been on the queue for long: what is missing may be in the same backlog. */
    Instant backlogSeenAt = Instant.MIN;

    /** Whether a reply has come since the last round of notes, and the latest had none that had waited. */
    boolean notesAreThrough = true;

    /** Since when polls have been open with hardly a break, and when one last was. */
    Instant listeningSince = Instant.MIN;

    Instant listenedAt = Instant.MIN;

    /** No poll starts before then, so that what was just put on the queue goes to another instance. */
    Instant yieldUntil = Instant.MIN;

    /** No poll starts before then unless a head is parked, since what it brought could not be held. */
    Instant fullUntil = Instant.MIN;

    private Instant otherSeenAt = Instant.MIN;

    private boolean warnedOfFleet;

    Traffic(DestinationId destinationId, ChunkRuntime runtime, String self) {
        this.destinationId = destinationId;
        this.clock = runtime.clock();
        this.longOnQueue = runtime.limits().maxStitchTime().dividedBy(10);
        this.self = self;
    }

    /** Notes that a poll is open, or has just ended. */
    void listen() {
        Instant now = clock.instant();
        if (listenedAt.isBefore(now.minus(BREAK))) {
            listeningSince = now;
        }
        listenedAt = now;
    }

    /** Notes a reply whose poll asked for so many messages. */
    void observe(List<Arrival> reply, int asked, BrokerActions actions) {
        listen();
        lastReplyWasFull = reply.size() >= Math.max(2, asked);
        notesAreThrough = true;
        Map<PayloadKey, Integer> ahead = new HashMap<>();
        for (Arrival arrival : reply) {
            boolean isChunk = arrival.kind() == Arrival.Kind.PART || arrival.kind() == Arrival.Kind.HEAD;
            if (isChunk || arrival.kind() == Arrival.Kind.ORDINARY) {
                observe(arrival.message());
            }
            if (isChunk) {
                observeChunk(arrival, actions);
            }
            if (arrival.kind() == Arrival.Kind.NOTE
                    && Arrival.time(arrival.message(), "SentTimestamp", clock.instant())
                            .plus(LATE_NOTE)
                            .isBefore(clock.instant())) {
                lateNoteAt = clock.instant();
                notesAreThrough = false;
            }
            if (arrival.kind() == Arrival.Kind.PART && arrival.lease().diesAtNextPoll()) {
                // Time to store it or send it again, and to delete it.
                yieldUntil = clock.instant().plus(BREAK);
            }
            // Parts are sent in order, so those with higher indexes lie ahead. Only a queue without a limit may bet on
            // it.
            if (isChunk && arrival.lease().hasNoLimit()) {
                Envelope chunk = arrival.chopped().envelope();
                ahead.merge(
                        arrival.chopped().key(),
                        chunk.isHead() ? 0 : chunk.payload().count() - 1 - chunk.index(),
                        Math::min);
            }
        }
        partsAhead = ahead.values().stream().mapToInt(Integer::intValue).sum();
    }

    void observe(Message message) {
        Instant now = clock.instant();
        lastMessageAt = now;
        if (Arrival.number(message, "ApproximateReceiveCount", 1) == 1
                && Arrival.time(message, "SentTimestamp", now).isBefore(now.minus(longOnQueue))) {
            backlogSeenAt = now;
        }
    }

    private void observeChunk(Arrival arrival, BrokerActions actions) {
        Trail trail = Trail.of(arrival.message());
        if (trail.equals(Trail.NONE) && arrival.lease().receives == 1) {
            lastNewChunkAt = clock.instant();
        } else if (trail.hops() > 0 && trail.hops() < Trail.MAX_HOPS) {
            sawInstance(trail.sender(), actions);
        }
    }

    void sawInstance(String instance, BrokerActions actions) {
        if (instance.equals(self)) {
            return;
        }
        otherSeenAt = clock.instant();
        others.remove(instance);
        others.put(instance, otherSeenAt);
        Bounded.dropEldest(others.keySet(), MAX_OTHERS);
        if (!warnedOfFleet && others(otherSeenAt) + 1 >= LARGE_FLEET) {
            warnedOfFleet = true;
            actions.warnings.add(
                    "At least " + LARGE_FLEET + " instances consume " + destinationId
                            + ", so each part is received many times before it reaches its head. That works, but a bucket or a shared store is much cheaper: set chunk4j.offload.bucket, or chunk4j.store.type to jdbc or redis.");
        }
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
