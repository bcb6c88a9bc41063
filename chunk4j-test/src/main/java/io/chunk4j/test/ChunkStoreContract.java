package io.chunk4j.test;

import static io.chunk4j.store.ChunkStore.PutResult.DUPLICATE;
import static io.chunk4j.store.ChunkStore.PutResult.FINISHED;
import static io.chunk4j.store.ChunkStore.PutResult.STORED;
import static io.chunk4j.test.internal.StoreFixtures.chunks;
import static io.chunk4j.test.internal.StoreFixtures.newKey;
import static io.chunk4j.test.internal.StoreFixtures.part;
import static io.chunk4j.test.internal.StoreFixtures.together;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.test.internal.StoreFixtures;
import io.chunk4j.wire.Envelope;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/**
 * What every {@link ChunkStore} must do, as JUnit tests. Extend it and implement its two methods.
 *
 * <p>The store must keep chunks for 29 days and finished ids for 1, which are the defaults. Each test uses keys of its
 * own, so the store need not be emptied in between. One instance of the class runs all the tests.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class ChunkStoreContract {

    private static final int THREADS = 6;

    /** For subclasses. */
    protected ChunkStoreContract() {}

    /** Returns the store under test: the same one throughout a test, to any thread. */
    protected abstract ChunkStore store();

    /** Lets time pass for everything that is stored: moves the store's clock on, or its expiry times back. */
    protected abstract void elapse(Duration time);

    private void cleanUpAfter(Duration time) {
        elapse(time);
        store().removeExpired();
    }

    @Test
    void returnsFullSizeChunksAndAnEmptyHeadAsTheyWerePut() {
        PayloadKey key = newKey();
        List<Envelope> chunks = chunks(3, 1 << 20);

        for (int index : List.of(2, 0, 3, 1)) {
            assertThat(store().put(key, chunks.get(index))).isEqualTo(STORED);
        }

        assertThat(store().indexes(key)).containsExactlyInAnyOrder(0, 1, 2, 3);
        chunks.forEach(chunk -> assertThat(store().get(key, chunk.index())).contains(chunk));
        assertThat(store().get(key, 4)).isEmpty();
    }

    @Test
    void knowsNothingOfANewPayloadEvenAfterRenewingIt() {
        PayloadKey key = newKey();

        store().renew(key);

        assertThat(store().indexes(key)).isEmpty();
        assertThat(store().get(key, 1)).isEmpty();
        assertThat(store().isFinished(key)).isFalse();
    }

    @Test
    void keepsTheFirstChunkWithAnIndex() {
        PayloadKey key = newKey();
        Envelope first = part();
        store().put(key, first);

        assertThat(store().put(key, first)).isEqualTo(DUPLICATE);
        assertThat(store().put(key, chunks(3, 500).get(1))).isEqualTo(DUPLICATE);
        assertThat(store().get(key, 1)).contains(first);
    }

    @Test
    void finishingRemovesTheChunksAndRefusesLateOnes() {
        PayloadKey key = newKey();
        PayloadKey other = newKey();
        store().put(key, part());
        store().put(other, part());

        store().finish(key);
        store().finish(key);

        assertThat(store().isFinished(key)).isTrue();
        assertThat(store().put(key, part())).isEqualTo(FINISHED);
        assertThat(store().indexes(key)).isEmpty();
        assertThat(store().get(key, 1)).isEmpty();
        assertThat(store().isFinished(other)).isFalse();
        assertThat(store().indexes(other)).containsExactly(1);
    }

    @Test
    void finishesAPayloadThatItNeverSaw() {
        PayloadKey key = newKey();

        store().finish(key);

        assertThat(store().put(key, part())).isEqualTo(FINISHED);
    }

    @Test
    void keepsDestinationsApartWhateverTheirText() {
        UUID id = UUID.randomUUID();
        List<PayloadKey> keys = Stream.of(
                        "",
                        "orders",
                        "Orders",
                        "orders ",
                        "\u00f6rders",
                        "o'rders\"; --",
                        "../a/b",
                        "a\nb",
                        "a\0b",
                        "{a}",
                        "*",
                        "%",
                        "?",
                        "\ud800",
                        "\ud801",
                        "\ud83d\ude00",
                        "q".repeat(70_000) + "1",
                        "q".repeat(70_000) + "2")
                .map(destination -> new PayloadKey(destination, id))
                .toList();

        keys.forEach(key -> assertThat(store().put(key, part())).as("%s", key).isEqualTo(STORED));

        for (PayloadKey key : keys) {
            assertThat(store().isFinished(key)).as("%s", key).isFalse();
            assertThat(store().indexes(key)).as("%s", key).containsExactly(1);
            store().finish(key);
        }
    }

    @Test
    void exactlyOneOfConcurrentWritersStoresEachChunk() {
        List<Envelope> chunks = chunks(4, 1000);
        for (int round = 0; round < 5; round++) {
            PayloadKey key = newKey();

            List<List<ChunkStore.PutResult>> results = together(
                    THREADS,
                    thread -> chunks.stream()
                            .map(chunk -> store().put(key, chunk))
                            .toList());

            for (Envelope chunk : chunks) {
                assertThat(results)
                        .extracting(ofThread -> ofThread.get(chunk.index()))
                        .containsOnly(STORED, DUPLICATE)
                        .containsOnlyOnce(STORED);
                assertThat(store().get(key, chunk.index())).contains(chunk);
            }
        }
    }

    @Test
    void noChunkSurvivesAFinishThatRacesWithItsPut() {
        List<Envelope> chunks = chunks(THREADS, 1000);
        for (int round = 0; round < 30; round++) {
            PayloadKey key = newKey();
            if (round % 2 == 0) {
                store().put(key, chunks.get(0));
            }

            together(THREADS, thread -> {
                if (thread < 2) {
                    store().finish(key);
                    return FINISHED;
                }
                return store().put(key, chunks.get(thread));
            });

            assertThat(store().isFinished(key)).isTrue();
            assertThat(store().indexes(key)).isEmpty();
        }
    }

    @Test
    void keepsChunksForLongerThanSqsKeepsTheirHeadAndThenExpiresThem() {
        PayloadKey key = newKey();
        store().put(key, part());

        cleanUpAfter(Duration.ofDays(29).minusMinutes(20));
        assertThat(store().indexes(key)).containsExactly(1);

        cleanUpAfter(Duration.ofMinutes(21));
        assertThat(store().indexes(key)).isEmpty();
        assertThat(store().isFinished(key)).isFalse();
        assertThat(store().put(key, part())).isEqualTo(STORED);
    }

    @Test
    void aRenewalANewChunkOrADuplicateStartsTheRetentionOfAllChunksAfresh() {
        List<Envelope> chunks = chunks(2, 1000);
        List<PayloadKey> keys = List.of(newKey(), newKey(), newKey());
        keys.forEach(key -> store().put(key, chunks.get(1)));
        cleanUpAfter(Duration.ofDays(10));

        store().renew(keys.get(0));
        store().put(keys.get(1), chunks.get(2));
        store().put(keys.get(2), chunks.get(1));

        cleanUpAfter(Duration.ofDays(28));
        assertThat(keys).allSatisfy(key -> assertThat(store().indexes(key)).contains(1));
        cleanUpAfter(Duration.ofDays(2));
        assertThat(keys).allSatisfy(key -> assertThat(store().indexes(key)).isEmpty());
    }

    @Test
    void forgetsAFinishedIdAfterItsOwnRetentionEvenIfItIsRenewed() {
        PayloadKey key = newKey();
        store().put(key, part());
        store().finish(key);
        store().renew(key);
        store().put(key, part());

        cleanUpAfter(Duration.ofHours(23));
        assertThat(store().isFinished(key)).isTrue();

        cleanUpAfter(Duration.ofHours(2));
        assertThat(store().isFinished(key)).isFalse();
    }

    @Test
    void concurrentCleanUpsRemoveWhatExpiredAndNothingThatIsPutMeanwhile() {
        List<Envelope> chunks = chunks(2, 1000);
        List<PayloadKey> abandoned =
                Stream.generate(StoreFixtures::newKey).limit(20).toList();
        List<PayloadKey> revived =
                Stream.generate(StoreFixtures::newKey).limit(20).toList();
        Stream.concat(abandoned.stream(), revived.stream()).forEach(key -> store().put(key, chunks.get(1)));
        elapse(Duration.ofDays(30));

        together(4, thread -> {
            if (thread == 0) {
                revived.forEach(key -> store().put(key, chunks.get(2)));
            } else {
                store().removeExpired();
            }
            return thread;
        });

        assertThat(abandoned).allSatisfy(key -> assertThat(store().indexes(key)).isEmpty());
        assertThat(revived).allSatisfy(key -> assertThat(store().indexes(key)).contains(2));
    }
}
