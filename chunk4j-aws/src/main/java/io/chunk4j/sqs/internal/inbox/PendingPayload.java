package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.pipeline.PayloadProgress;
import io.chunk4j.store.PayloadKey;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What this instance holds of one payload. What can change is guarded by the queue's lock. */
final class PendingPayload {

    static final long NO_HEAD = Long.MAX_VALUE;

    final PayloadKey key;
    final Manifest info;
    final PayloadProgress progress;
    final Map<Integer, Part> parts = new LinkedHashMap<>();

    /** Duplicates of the head, by message id, which are only there to be deleted. */
    final Map<String, Lease> spareHeads = new LinkedHashMap<>();

    @Nullable
    Delivery head;

    /** The order in which heads arrived, which is the order in which payloads get room. */
    long headRank = NO_HEAD;

    boolean hasRoom;

    /** Whether it has parts that are to be in the durable store before it is delivered. */
    boolean awaitsStore;

    /** Whether the durable store has been told that this head is still about. */
    boolean renewedInStore;

    int storeFailures;

    /** When it last waited for something other than its own chunks, such as room or a failing store. */
    Instant excusedAt = Instant.MIN;

    /** When its parts were last asked for, and how often since the last of them came. */
    Instant askedAt = Instant.MIN;

    int asks;

    PendingPayload(PayloadKey key, PayloadProgress progress) {
        this.key = key;
        this.info = progress.payload();
        this.progress = progress;
    }

    boolean hasHead() {
        return head != null;
    }

    boolean isComplete() {
        return hasHead() && progress.isComplete() && !awaitsStore;
    }

    /** Tells whether its head is parked: here, and waiting for parts. */
    boolean isParked() {
        return head != null && head.isWaiting() && !progress.isComplete();
    }

    /** Returns a copy, so that parts may leave meanwhile. */
    List<Part> parts() {
        return List.copyOf(parts.values());
    }

    Map<Part, PartData> data() {
        Map<Part, PartData> data = new LinkedHashMap<>();
        for (Part part : parts.values()) {
            if (part.data != null) {
                data.put(part, part.data);
            }
        }
        return data;
    }

    boolean hasData() {
        return parts.values().stream().anyMatch(part -> part.data != null);
    }

    boolean lacksData() {
        return parts.values().stream().anyMatch(part -> part.data == null);
    }

    Stream<Lease> leases() {
        return Stream.concat(
                parts.values().stream().flatMap(part -> part.leases().stream()), spareHeads.values().stream());
    }
}
