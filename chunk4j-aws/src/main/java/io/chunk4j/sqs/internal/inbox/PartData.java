package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a held part: on the heap as they arrived, then in the local store, then gone. Decisions only pass it
 * around. Its methods may use the disk, so they are never called under a queue's lock; its own monitor lets them come in
 * any order, from any thread.
 */
public final class PartData {

    private final ChunkRuntime runtime;
    private final PayloadKey payload;
    private final int index;
    private @Nullable Envelope inHand;
    private @Nullable PayloadKey keptAs;

    PartData(ChunkRuntime runtime, PayloadKey payload, Envelope part) {
        this.runtime = runtime;
        this.payload = payload;
        this.index = part.index();
        this.inHand = part;
    }

    /** Returns the store for parts that are still on the broker: the local one, or the application's if not durable. */
    public static ChunkStore holder(ChunkRuntime runtime) {
        return runtime.store().isDurable() ? runtime.localStore() : runtime.store();
    }

    /** Moves the bytes into the store. If that throws, they can still be read. */
    public synchronized void keep() {
        if (inHand != null) {
            ChunkStore store = holder(runtime);
            // Under a key of its own, so that discarding a part that has left cannot remove the copy that has come
            // back.
            PayloadKey key = store.equals(runtime.localStore())
                    ? new PayloadKey(payload.destination(), UUID.randomUUID())
                    : payload;
            store.put(key, inHand);
            keptAs = key;
            inHand = null;
        }
    }

    /** Returns the part, unless it was discarded or its spill file is lost. */
    public synchronized Optional<Envelope> read() {
        return keptAs == null ? Optional.ofNullable(inHand) : holder(runtime).get(keptAs, index);
    }

    public synchronized void discard() {
        if (keptAs != null) {
            runtime.localStore().discard(keptAs);
        }
        inHand = null;
        keptAs = null;
    }
}
