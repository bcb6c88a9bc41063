package io.chunk4j.jms.internal.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.internal.budget.Budget;
import io.chunk4j.jms.internal.SettableClock;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class HeapGateTest {

    private static final long PAYLOAD = 80;
    private static final Duration MAX_USE = Duration.ofMinutes(5);

    private final SettableClock clock = new SettableClock();
    private final Budget budget = new Budget(100);
    private final HeapGate gate = new HeapGate(budget, new Budget(0), clock, MAX_USE);

    @Test
    void aPayloadThatHasNoRoomWaitsUntilTheOneBeforeItIsLongAcknowledged() throws InterruptedException {
        HeapGate.Pass first = gate.admit(PAYLOAD, 0, HeapGateTest::mustNotWait);
        clock.advance(MAX_USE.multipliedBy(2));
        first.acknowledged();
        assertThatThrownBy(() -> gate.admit(PAYLOAD, 0, HeapGateTest::mustNotWait))
                .hasMessage("Had to wait");

        clock.advance(MAX_USE.plusSeconds(1));
        gate.admit(PAYLOAD, 0, HeapGateTest::mustNotWait).release();

        assertThat(budget.used()).isZero();
    }

    @Test
    void aThreadDoesNotWaitForWhatItHoldsItself() throws InterruptedException {
        gate.admit(PAYLOAD, 0, () -> {});

        gate.admit(PAYLOAD, 0, () -> {}).release();

        assertThat(budget.used()).isEqualTo(80);
    }

    private static void mustNotWait() {
        throw new AssertionError("Had to wait");
    }
}
