package io.chunk4j.jms.internal.stitch;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class OrphanDetectorTest {

    private final Instant start = Instant.parse("2030-01-01T00:00:00Z");
    private final OrphanDetector orphans = new OrphanDetector(Duration.ofSeconds(10), Duration.ofSeconds(100), start);

    @Test
    void aBacklogThatMovesIsNeverSwept() {
        for (int step = 0; step < 10; step++) {
            orphans.sawOldest("payload " + step / 2, at(step * 60));
            assertThat(orphans.due(at(step * 60))).isEmpty();
        }
    }

    @Test
    void aPayloadThatStaysTheOldestIsDueAfterTheTimeout() {
        orphans.sawOldest("stuck", at(0));
        orphans.sawOldest("stuck", at(99));
        assertThat(orphans.due(at(99))).isEmpty();

        orphans.sawOldest("stuck", at(100));
        assertThat(orphans.due(at(100))).contains("stuck");
    }

    @Test
    void aRefusedPayloadIsDueOnlyOnceItsHeadStopsComingBack() {
        orphans.suspect("refused", at(0));
        orphans.suspect("refused", at(8));
        assertThat(orphans.due(at(17))).isEmpty();
        assertThat(orphans.due(at(18))).contains("refused");

        orphans.acquit("refused");
        assertThat(orphans.due(at(18))).isEmpty();
    }

    @Test
    void theFirstLookComesAfterAQuarterOfTheTimeout() {
        assertThat(orphans.shouldLook(at(24))).isFalse();
        assertThat(orphans.shouldLook(at(25))).isTrue();
        assertThat(orphans.shouldLook(at(26))).isFalse();
    }

    private Instant at(int seconds) {
        return start.plusSeconds(seconds);
    }
}
