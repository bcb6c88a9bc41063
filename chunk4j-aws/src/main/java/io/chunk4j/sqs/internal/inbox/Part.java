package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.format.Manifest;
import io.chunk4j.sqs.internal.format.Trail;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;

/** A part that this instance holds on the broker. What can change is guarded by the queue's lock. */
public final class Part {

    /** How far apart a sender's clock, its request and SQS's clock may be. */
    static final Duration CLOCK_SLACK = Duration.ofSeconds(3);

    public final PayloadKey key;
    final Manifest payload;
    final int index;
    final int size;
    final long fingerprint;
    final Trail trail;

    /** Whether it counts against a tenant of a fair queue, as an older producer's parts do. */
    final boolean hasTenant;

    /** Whether it was sent to follow its head to the dead-letter queue, and has not been redriven since. */
    final boolean followsDeadHead;

    /** By message id: a duplicate has another id, and shares the part's fate. */
    private final Map<String, Lease> leases = new LinkedHashMap<>();

    private final Instant firstReceivedAt;

    /** Null if there was no room for it, so that it must be received again. */
    @Nullable
    PartData data;

    /** It may not be sent again before then. */
    Instant sendAfter;

    boolean trailFits = true;

    Part(Arrival arrival, boolean fifo) {
        Message message = arrival.message();
        Envelope chunk = arrival.chopped().envelope();
        Lease lease = arrival.lease();
        this.key = arrival.chopped().key();
        this.payload = chunk.manifest();
        this.index = chunk.index();
        this.size = chunk.dataSize();
        this.fingerprint = arrival.chopped().fingerprint();
        this.trail = Trail.of(message);
        this.hasTenant = !fifo
                && !Arrival.group(message).isEmpty()
                && !Arrival.group(message).startsWith("chunk4j-");
        // A redrive keeps the attribute, and gives the message a new time of sending.
        Instant sentAt = Arrival.time(message, "SentTimestamp", lease.receivedAt);
        this.followsDeadHead = trail.deadSince() != null
                && lease.hasKnownLimit()
                && Duration.between(trail.deadSince(), sentAt).abs().compareTo(CLOCK_SLACK) <= 0;
        this.firstReceivedAt = lease.receives == 1
                ? lease.receivedAt
                : Arrival.time(message, "ApproximateFirstReceiveTimestamp", lease.receivedAt);
        // In a dead-letter queue, a copy would not say which queue it came from, and so would not find its head.
        this.sendAfter = message.attributesAsStrings().containsKey("DeadLetterQueueSourceArn") && lease.hasNoLimit()
                ? Instant.MAX
                : Instant.MIN;
        add(lease);
    }

    /** Replies can come in any order, and only the handle of the latest receive works. */
    void add(Lease lease) {
        leases.merge(lease.messageId, lease, (held, other) -> other.receives >= held.receives ? other : held);
    }

    void addIfAbsent(Lease lease) {
        leases.putIfAbsent(lease.messageId, lease);
    }

    Collection<Lease> leases() {
        return leases.values();
    }

    boolean all(Predicate<Lease> test) {
        return leases.values().stream().allMatch(test);
    }

    boolean hasSpareReceive() {
        return all(lease -> !lease.isLastReceive());
    }

    /** Returns its hops. A release cannot change the trail, so each receive but the first counts as one. */
    int hops() {
        return trail.hops()
                + leases.values().stream()
                        .mapToInt(lease -> lease.receives - 1)
                        .max()
                        .orElse(0);
    }

    /** Returns how long consumers have known this copy. Time in a backlog does not count. */
    Duration age(Instant now) {
        return now.isAfter(firstReceivedAt) ? Duration.between(firstReceivedAt, now) : Duration.ZERO;
    }

    /** Returns how long consumers have known it and its earlier copies. */
    Duration waited(Instant now) {
        return trail.waited().plus(age(now));
    }
}
