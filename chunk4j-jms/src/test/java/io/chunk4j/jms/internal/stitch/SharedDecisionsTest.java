package io.chunk4j.jms.internal.stitch;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.settings.Retention;
import io.chunk4j.internal.store.LocalChunkStore;
import io.chunk4j.jms.internal.SettableClock;
import io.chunk4j.store.PayloadKey;
import java.nio.file.Path;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What consumers agree on through a store. */
class SharedDecisionsTest {

    private final SettableClock clock = new SettableClock();
    private final UUID id = UUID.randomUUID();
    private LocalChunkStore store;

    @BeforeEach
    void open(@TempDir Path directory) {
        store = new LocalChunkStore(1 << 20, 0, directory, Retention.DEFAULT, clock);
    }

    @AfterEach
    void close() {
        store.close();
    }

    @Test
    void theFirstCandidateWinsAgainAndAgainUntilTheElectionIsFinished() {
        PayloadKey election = new PayloadKey("election", id);

        assertThat(Stream.of(1, 2, 1).map(name -> StoreElection.wins(store, election, new byte[] {name.byteValue()})))
                .containsExactly(true, false, true);
        store.finish(election);
        assertThat(StoreElection.wins(store, election, new byte[] {1})).isFalse();
    }

    @Test
    void eachCopyHasAKeyOfItsOwnAndTheFirstHasThePlainOne() {
        StoreKeys keys = new StoreKeys("jms:queue:a,b", true);
        StoreKeys.Entry first = keys.entry(store, id, "a");
        StoreKeys.Entry second = keys.entry(store, id, "b");

        assertThat(first.key().destination()).isEqualTo("jms:queue:a,b");
        first.finish(store);
        assertThat(store.isFinished(keys.entry(store, id, "a").key())).isTrue();
        assertThat(keys.entry(store, id, "b")).isEqualTo(second);
        assertThat(store.isFinished(second.key())).isFalse();
    }

    @Test
    void aSignalReachesOtherInstancesOfItsQueueAndEndsByItself() {
        CollectSignal other = new CollectSignal("queue", clock);
        assertThat(other.isRaised(store)).isFalse();

        new CollectSignal("queue", clock).raise(store);

        clock.advance(CollectSignal.POLL);
        assertThat(other.isRaised(store)).isTrue();
        assertThat(new CollectSignal("another queue", clock).isRaised(store)).isFalse();
        clock.advance(CollectSignal.PERIOD);
        assertThat(other.isRaised(store)).isTrue();
        clock.advance(CollectSignal.PERIOD);
        assertThat(other.isRaised(store)).isFalse();
    }
}
