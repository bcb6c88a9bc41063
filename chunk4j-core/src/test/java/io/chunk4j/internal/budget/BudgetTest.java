package io.chunk4j.internal.budget;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.chunk4j.internal.Threads;
import io.chunk4j.testing.Race;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class BudgetTest {

    private static final Duration FOREVER = ChronoUnit.FOREVER.getDuration();

    private final Budget budget = new Budget(100);

    @Test
    void grantsUpToTheLimitAndTakesEachReservationBackOnce() {
        Budget.Reservation first = budget.tryReserve(60);
        assertThat(budget.tryReserve(41)).isNull();
        assertThat(budget.tryReserve(Long.MAX_VALUE)).isNull();
        assertThat(budget.tryReserve(40)).isNotNull();

        first.close();
        first.close();

        assertThat(budget.used()).isEqualTo(40);
    }

    @Test
    void grantsMoreThanTheLimitToOneAlone() {
        assertThat(budget.tryReserve(500)).isNotNull();
        assertThat(budget.tryReserve(1)).isNull();
    }

    @Test
    void smallReservationsDoNotOvertakeALargeOneThatWaits() throws Exception {
        Budget.Reservation held = budget.tryReserve(60);
        FutureTask<Budget.Reservation> large = waitFor(90);
        assertThat(budget.tryReserve(1)).isNull();
        assertThat(budget.reserve(1, Duration.ofMillis(10))).isNull();

        held.close();

        assertThat(large.get()).isNotNull();
        assertThat(budget.used()).isEqualTo(90);
    }

    @Test
    void anInterruptedWaiterMakesWayForTheNext() throws Exception {
        budget.tryReserve(60);
        FutureTask<Budget.Reservation> large = waitFor(90);
        FutureTask<Budget.Reservation> small = waitFor(10);

        large.cancel(true);

        assertThat(small.get()).isNotNull();
        assertThat(budget.used()).isEqualTo(70);
    }

    @Test
    void manyThreadsNeverExceedItAndAllGetTheirTurn() throws Exception {
        List<Long> peaks = Race.of(8, () -> {
            long peak = 0;
            for (int i = 0; i < 200; i++) {
                Budget.Reservation reservation = budget.reserve(1 + i % 70, FOREVER);
                peak = Math.max(peak, budget.used());
                reservation.close();
            }
            return peak;
        });

        assertThat(peaks).allMatch(peak -> peak >= 70 && peak <= 100);
        assertThat(budget.used()).isZero();
    }

    private FutureTask<Budget.Reservation> waitFor(long bytes) {
        FutureTask<Budget.Reservation> task = new FutureTask<>(() -> budget.reserve(bytes, FOREVER));
        Thread thread = Threads.named("waiter").newThread(task);
        thread.start();
        await().forever().until(() -> thread.getState() == Thread.State.TIMED_WAITING);
        return task;
    }
}
