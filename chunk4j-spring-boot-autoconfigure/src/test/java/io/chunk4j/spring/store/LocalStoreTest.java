package io.chunk4j.spring.store;

import io.chunk4j.internal.settings.Retention;
import io.chunk4j.internal.store.LocalChunkStore;
import io.chunk4j.spring.support.Payloads;
import io.chunk4j.spring.support.SettableClock;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.test.ChunkStoreContract;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** The heap's share is small, so that the full-size chunks spill to disk. */
class LocalStoreTest extends ChunkStoreContract {

    private final SettableClock clock = new SettableClock();
    private LocalChunkStore store;

    @BeforeEach
    void open(@TempDir Path directory) {
        store = new LocalChunkStore(Payloads.MIB, 100 * Payloads.MIB, directory, Retention.DEFAULT, clock);
    }

    @AfterEach
    void close() {
        store.close();
    }

    @Override
    protected ChunkStore store() {
        return store;
    }

    @Override
    protected void elapse(Duration time) {
        clock.advance(time);
    }
}
