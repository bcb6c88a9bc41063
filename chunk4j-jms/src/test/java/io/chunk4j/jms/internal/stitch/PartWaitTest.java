package io.chunk4j.jms.internal.stitch;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PartWaitTest {

    private final PartWait wait = new PartWait(Duration.ofSeconds(10), Duration.ofMinutes(5));

    @ParameterizedTest
    @CsvSource({
        "999, UP, WAIT",
        "999, DOWN, WAIT",
        "1000, UP, ASK_TO_COLLECT",
        "1000, DOWN, MAKE_WAY",
        "10000, NONE, WAIT",
        "10001, NONE, GIVE_UP",
        "10001, UP, GIVE_UP",
        "300000, DOWN, MAKE_WAY",
        "300001, DOWN, GIVE_UP"
    })
    void asksForHelpBeforeItGivesUpAndOutwaitsAnOutage(long silentMillis, PartWait.Store store, PartWait.Step step) {
        assertThat(wait.after(Duration.ofMillis(silentMillis), store)).isEqualTo(step);
    }

    @Test
    void aRetryGivesUpSoonerAndStillAsksFirst() {
        assertThat(wait.forRetry().after(Duration.ofMillis(500), PartWait.Store.UP))
                .isEqualTo(PartWait.Step.ASK_TO_COLLECT);
        assertThat(wait.forRetry().after(Duration.ofMillis(2001), PartWait.Store.UP))
                .isEqualTo(PartWait.Step.GIVE_UP);
    }
}
