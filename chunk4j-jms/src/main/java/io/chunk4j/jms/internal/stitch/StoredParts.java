package io.chunk4j.jms.internal.stitch;

import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.pipeline.PayloadProgress;
import io.chunk4j.jms.internal.session.StoreOutage;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The parts of one payload that {@linkplain PartCollector collectors} have put into the shared store. */
final class StoredParts {

    /** The store knows the payload as finished, so its head is a duplicate. */
    static final class AlreadyDelivered extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    private final ChunkReader reader;
    private final ChunkStore store;
    private final PayloadProgress progress;
    private final String origin;
    private Set<Integer> indexes = Set.of();
    private StoreKeys.@Nullable Entry used;

    StoredParts(ChunkReader reader, ChunkStore store, PayloadProgress progress, String origin) {
        this.reader = reader;
        this.store = store;
        this.progress = progress;
        this.origin = origin;
    }

    /** Asks the store what it has. It is not waited for, since the broker may have the parts in a moment. */
    PartWait.Store refresh() {
        boolean finished;
        try {
            finished = reader.services().outage().call(store, this::refresh);
        } catch (StoreOutage.StoreDown e) {
            return PartWait.Store.DOWN;
        }
        if (finished) {
            throw new AlreadyDelivered();
        }
        return PartWait.Store.UP;
    }

    private boolean refresh(ChunkStore up) {
        StoreKeys.Entry entry = used != null
                ? used
                : StoreKeys.ofQueue(reader.destination())
                        .entry(up, progress.payload().id(), origin);
        indexes = up.indexes(entry.key());
        progress.addStored(indexes, reader.services().now());
        if (used == null && !indexes.isEmpty()) {
            up.renew(entry.key());
            used = entry;
        }
        return indexes.isEmpty() && up.isFinished(entry.key());
    }

    boolean has(int index) {
        return indexes.contains(index);
    }

    Envelope get(int index) {
        PayloadKey key = requireNonNull(used).key();
        return reader.waits()
                .forStore(store, up -> up.get(key, index))
                .orElseThrow(() -> new ChunkException("Chunk " + index + " of " + key + " has left the store"));
    }

    /** Has the parts removed once the payload has been acknowledged. */
    void removeOnSuccess() {
        StoreKeys.Entry entry = used;
        if (entry != null) {
            reader.session().work().held().onSuccess(() -> entry.finish(store));
        }
    }
}
