package io.chunk4j.spring.internal.observe;

import io.chunk4j.internal.bucket.Buckets;
import io.chunk4j.internal.store.LocalChunkStore;
import io.chunk4j.spring.internal.store.IsolatedStore;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;

/** Whether the store and the buckets answer, with details to show. */
record StoreHealth(boolean up, Map<String, Object> details) {

    /** Payload ids are random, so none is all zeros. */
    private static final PayloadKey PROBE = new PayloadKey("health", new UUID(0, 0));

    /** Reads from the store as a consumer would, and writes nothing. */
    static StoreHealth check(ChunkStore store) {
        Map<String, Object> details = new LinkedHashMap<>();
        if (store instanceof LocalChunkStore local) {
            details.put("store", "local");
            details.put("heapBytes", local.memoryUsed());
            details.put("diskBytes", local.diskUsed());
            details.put("capacityBytes", local.capacity());
        } else {
            details.put(
                    "store",
                    store instanceof IsolatedStore shared
                            ? shared.type()
                            : store.getClass().getName());
        }
        try {
            store.isFinished(PROBE);
            return new StoreHealth(true, details);
        } catch (RuntimeException e) {
            details.put("error", e.toString());
            return new StoreHealth(false, details);
        }
    }

    /** Adds whether each bucket answers a read of an object that does not exist. */
    StoreHealth and(Buckets buckets) {
        Map<String, String> answers = new TreeMap<>();
        for (String bucket : buckets.allowed().buckets()) {
            try {
                buckets.ping(bucket);
                answers.put(bucket, "UP");
            } catch (RuntimeException e) {
                answers.put(bucket, String.valueOf(e.getMessage()));
            }
        }
        Map<String, Object> all = new LinkedHashMap<>(details);
        if (!answers.isEmpty()) {
            all.put("buckets", answers);
        }
        return new StoreHealth(up && answers.values().stream().allMatch("UP"::equals), all);
    }
}
