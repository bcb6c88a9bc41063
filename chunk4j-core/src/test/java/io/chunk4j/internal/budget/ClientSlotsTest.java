package io.chunk4j.internal.budget;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.settings.Fairness;
import io.chunk4j.testing.Race;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ClientSlotsTest {

    private final ClientSlots slots = new ClientSlots(new Fairness("tenant", 2, 2));

    @Test
    void capsTheCallsOfOneClientAndTheNumberOfClients() {
        assertThat(Stream.of("a", "a", "a", "b", "c", "b").map(slots::tryTake))
                .containsExactly(true, true, false, true, false, true);
    }

    @Test
    void aClientMakesWayOnlyWithItsLastCall() {
        Stream.of("a", "a", "b").forEach(slots::tryTake);

        slots.giveBack("a");
        slots.giveBack("unknown");
        assertThat(slots.tryTake("c")).isFalse();
        slots.giveBack("a");

        assertThat(slots.tryTake("c")).isTrue();
        assertThat(slots.calls()).isEqualTo(Map.of("b", 1, "c", 1));
    }

    @Test
    void racingThreadsGetNoMoreThanTheCap() throws Exception {
        assertThat(Race.of(16, () -> slots.tryTake("a")))
                .filteredOn(taken -> taken)
                .hasSize(2);
    }
}
