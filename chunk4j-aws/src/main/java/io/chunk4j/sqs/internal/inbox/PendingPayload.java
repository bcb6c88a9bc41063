package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.MissingIndexes;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.PayloadInfo;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What this instance holds of one payload, from its first chunk until it is finished or handed back. */
public final class PendingPayload {

    static final long NO_HEAD = Long.MAX_VALUE;

    /**
     * A chunk that is held on the broker.
     *
     * @param index 0 for a duplicate of the head, which is only there to be deleted
     * @param hasData false if there was no room for its data, so that it must be received again
     */
    public record Held(Lease lease, int index, boolean hasData) {}

    public final PayloadKey key;
    final PayloadInfo info;
    public final Instant since;
    final long sentAt;

    /** By message id: a duplicate has another id, and must be deleted too. */
    public final Map<String, Held> held = new LinkedHashMap<>();

    /** The parts whose data is in the store that the payload will be read from. */
    final Set<Integer> present = new HashSet<>();

    Instant lastProgress;
    long heldBytes;
    boolean hasRoom;

    /** The order in which heads arrived, which is the order in which payloads get room. */
    long headRank = NO_HEAD;

    /** Whether the durable store has been told that this head is still about. */
    public volatile boolean renewed;

    /** How often the durable store has failed on it. */
    public int storeFailures;

    @Nullable
    Delivery delivery;

    PendingPayload(PayloadKey key, PayloadInfo info, Instant since, long sentAt) {
        this.key = key;
        this.info = info;
        this.since = since;
        this.sentAt = sentAt;
        this.lastProgress = since;
    }

    boolean hasHead() {
        return headRank != NO_HEAD;
    }

    boolean isComplete() {
        return hasHead() && present.size() == info.count() - 1;
    }

    public boolean awaitsParts() {
        return hasHead() && !isComplete();
    }

    List<Lease> leases() {
        return held.values().stream().map(Held::lease).toList();
    }

    List<Integer> missing() {
        Set<Integer> arrived = new HashSet<>(present);
        if (hasHead()) {
            arrived.add(0);
        }
        return MissingIndexes.of(info.count(), arrived);
    }
}
