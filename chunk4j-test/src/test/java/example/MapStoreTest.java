package example;

import io.chunk4j.store.ChunkStore;
import io.chunk4j.test.ChunkStoreContract;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicReference;

/** The example in docs/stores.md. It is outside our packages, so it has only what a user has. */
class MapStoreTest extends ChunkStoreContract {

    private final AtomicReference<Instant> now = new AtomicReference<>(Instant.EPOCH);
    private final ChunkStore store = new MapStore(now::get);

    @Override
    protected ChunkStore store() {
        return store;
    }

    @Override
    protected void elapse(Duration time) {
        now.updateAndGet(before -> before.plus(time));
    }
}
