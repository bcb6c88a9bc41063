package io.chunk4j.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import io.chunk4j.internal.settings.Retention;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.testing.ManualTime;
import io.chunk4j.testing.Samples;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocalChunkStoreSpillTest {

    private final ManualTime time = new ManualTime();
    private final List<Envelope> chunks = EnvelopeChopper.forBytes(146).chop(Samples.RANDOM.of(new Random(1), 400));
    private final PayloadKey key =
            new PayloadKey("../'queue'\n", chunks.get(0).payload().id());

    @TempDir
    Path parent;

    @Test
    void fillsTheHeapThenTheDiskThenRefusesAndGivesAllBack() throws IOException {
        try (LocalChunkStore store = store(100, 200)) {
            chunks.subList(1, 4).forEach(part -> store.put(key, part));

            assertThatThrownBy(() -> store.put(key, chunks.get(4)))
                    .hasMessageContainingAll("100 bytes on the heap and 200 on disk", "chunk4j.stitch.max-disk");
            assertThat(store.indexes(key))
                    .containsOnly(1, 2, 3)
                    .allMatch(i -> store.get(key, i).equals(Optional.of(chunks.get(i))));
            assertThat(spilled()).hasSize(2);

            store.discard(key);

            assertEmpty(store);
            assertThat(store.put(key, chunks.get(4))).isEqualTo(ChunkStore.PutResult.STORED);
        }
        assertThat(parent).isEmptyDirectory();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void takesAChunkAgainWhoseFileWasRemovedOrDamaged(boolean removed) throws IOException {
        try (LocalChunkStore store = store(0, 100)) {
            store.put(key, chunks.get(1));
            Path file = spilled().get(0);
            if (removed) {
                for (Path path : List.of(file, file.resolveSibling("lock"), file.getParent())) {
                    Files.delete(path);
                }
            } else {
                Files.write(file, new byte[146]);
            }

            assertThat(store.get(key, 1)).isEmpty();
            assertThat(store.indexes(key)).isEmpty();
            assertThat(store.put(key, chunks.get(1))).isEqualTo(ChunkStore.PutResult.STORED);
            assertThat(store.get(key, 1)).contains(chunks.get(1));
        }
    }

    @Test
    void namesThePropertyWhenItCannotSpill() throws IOException {
        parent = Files.createFile(parent.resolve("file"));
        try (LocalChunkStore store = store(0, 100)) {
            assertThatThrownBy(() -> store.put(key, chunks.get(1)))
                    .hasMessageContaining("chunk4j.stitch.spill-directory");
            assertThat(store.indexes(key)).isEmpty();
            assertThat(store.diskUsed()).isZero();
        }
    }

    @Test
    void tenThousandExpiredPayloadsLeaveNoByteAndNoFile() throws IOException {
        try (LocalChunkStore store = store(900_000, 100_000)) {
            IntStream.range(0, 10_000).forEach(i -> store.put(new PayloadKey("q", new UUID(0, i)), chunks.get(1)));
            assertThat(spilled()).hasSize(1000);

            time.move(Retention.DEFAULT.chunks().plusSeconds(1));
            store.removeExpired();

            assertEmpty(store);
        }
    }

    @Test
    void aWriteThatStallsHoldsUpNoOtherCallAndLeavesNothingIfItsPayloadFinishesMeanwhile() throws Exception {
        SpillDirectory directory = new SpillDirectory(parent);
        try (LocalChunkStore store = new LocalChunkStore(100, 100, directory, Retention.DEFAULT, time.clock())) {
            store.put(key, chunks.get(1));
            FutureTask<ChunkStore.PutResult> put = new FutureTask<>(() -> store.put(key, chunks.get(2)));
            PayloadKey other = new PayloadKey("other", key.payloadId());

            // A write cannot get its file's name while this is held.
            synchronized (directory) {
                new Thread(put).start();
                assertTimeoutPreemptively(Duration.ofMinutes(1), () -> {
                    Awaitility.await().forever().until(() -> store.diskUsed() == 100);
                    assertThat(store.indexes(key)).containsOnly(1);
                    store.finish(key);
                    assertThat(store.put(other, chunks.get(1))).isEqualTo(ChunkStore.PutResult.STORED);
                    store.discard(other);
                });
            }

            assertThat(put.get()).isEqualTo(ChunkStore.PutResult.FINISHED);
            assertEmpty(store);
        }
    }

    @Test
    void closingWaitsForAWriteAndRemovesItsFile() throws Exception {
        SpillDirectory directory = new SpillDirectory(parent);
        LocalChunkStore store = new LocalChunkStore(0, 100, directory, Retention.DEFAULT, time.clock());
        FutureTask<ChunkStore.PutResult> put = new FutureTask<>(() -> store.put(key, chunks.get(1)));
        Thread closing = new Thread(store::close);

        synchronized (directory) {
            new Thread(put).start();
            Awaitility.await().atMost(Duration.ofMinutes(1)).until(() -> store.diskUsed() == 100);
            closing.start();
            Awaitility.await().atMost(Duration.ofMinutes(1)).until(() -> closing.getState() == Thread.State.WAITING);
        }
        closing.join();

        assertThat(put.get()).isEqualTo(ChunkStore.PutResult.STORED);
        assertThat(store.diskUsed()).isZero();
        assertThat(parent).isEmptyDirectory();
    }

    private LocalChunkStore store(long memory, long disk) {
        return new LocalChunkStore(memory, disk, parent, Retention.DEFAULT, time.clock());
    }

    private void assertEmpty(LocalChunkStore store) throws IOException {
        assertThat(store.memoryUsed()).isZero();
        assertThat(store.diskUsed()).isZero();
        assertThat(spilled()).isEmpty();
    }

    private List<Path> spilled() throws IOException {
        try (Stream<Path> files = Files.walk(parent)) {
            return files.filter(file -> Files.isRegularFile(file) && !file.endsWith("lock"))
                    .toList();
        }
    }
}
