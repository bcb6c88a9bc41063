package io.chunk4j.jms.internal.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.settings.Fairness;
import org.junit.jupiter.api.Test;

class FairnessSchedulerTest {

    @Test
    void aClientThatHasHadItsTurnIsPassedOverUntilTheNextRound() {
        FairnessScheduler clients = new FairnessScheduler(new Fairness("client", 1, 10));
        assertThat(clients.eligible()).isEmpty();

        assertThat(clients.tryTake("a")).isTrue();
        assertThat(clients.tryTake("a")).isFalse();
        clients.giveBack("a");

        assertThat(clients.eligible()).isEqualTo("NOT ((a))");
        assertThat(clients.nextRound()).isTrue();
        assertThat(clients.eligible()).isEmpty();
    }

    @Test
    void aClientMakesWayOnceACallEndsWhileAllPlacesAreTaken() {
        FairnessScheduler clients = new FairnessScheduler(new Fairness("client", 2, 1));
        clients.tryTake("a");
        assertThat(clients.eligible()).isEqualTo("(a)");
        assertThat(clients.tryTake("b")).isFalse();

        clients.tryTake("a");
        clients.giveBack("a");

        assertThat(clients.eligible()).isNull();
        assertThat(clients.nextRound()).isFalse();
    }
}
