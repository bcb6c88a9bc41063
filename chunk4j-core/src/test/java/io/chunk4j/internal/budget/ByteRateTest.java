package io.chunk4j.internal.budget;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.testing.ManualTime;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ByteRateTest {

    private final ManualTime time = new ManualTime();
    private final ByteRate rate = new ByteRate(1000, time.clock());

    @Test
    void allowsOneSecondsWorthAtOnceAndThenAsksToWait() {
        assertThat(rate.charge(1000)).isZero();
        assertThat(rate.charge(500)).hasMillis(500);
        assertThat(rate.charge(2000)).hasMillis(2500);

        time.move(Duration.ofSeconds(2));

        assertThat(rate.charge(0)).hasMillis(500);
    }

    @Test
    void idleTimeSavesUpNoMoreThanOneSecond() {
        rate.charge(1);
        time.move(Duration.ofHours(1));

        assertThat(rate.charge(3000)).hasSeconds(2);
    }

    @Test
    void aClockThatIsSetBackDoesNotStopTraffic() {
        rate.charge(1500);
        time.move(Duration.ofHours(-1));

        assertThat(rate.charge(0)).hasMillis(500);
    }

    @Test
    void zeroIsNoLimit() {
        assertThat(new ByteRate(0, time.clock()).charge(Long.MAX_VALUE)).isZero();
    }
}
