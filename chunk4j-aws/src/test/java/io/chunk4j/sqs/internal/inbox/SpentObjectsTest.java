package io.chunk4j.sqs.internal.inbox;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.format.ObjectRef;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class SpentObjectsTest {
    private static final Duration WAIT = Duration.ofMinutes(1);

    private final SpentObjects spent = new SpentObjects();
    private final BrokerActions actions = new BrokerActions();

    private static ObjectRef object(int number) {
        return new ObjectRef("bucket", "chunk4j/" + number, true);
    }

    @Test
    void eachIsDeletedOnceWhenItsTimeHasCome() {
        spent.add(object(0), WAIT, Instant.EPOCH, actions);
        spent.add(object(1), WAIT, Instant.EPOCH.plusSeconds(1), actions);
        spent.deleteDue(Instant.EPOCH.plusSeconds(59), actions);
        assertThat(actions.deleteObjects).isEmpty();

        spent.deleteDue(Instant.EPOCH.plus(WAIT), actions);
        assertThat(actions.deleteObjects).containsExactly(object(0));

        spent.deleteAll(actions);
        assertThat(actions.deleteObjects).containsExactly(object(0), object(1));
    }

    @Test
    void theEldestGoesEarlyWhenTooManyWait() {
        for (int number = 0; number <= SpentObjects.MAX_WAITING; number++) {
            spent.add(object(number), WAIT, Instant.EPOCH, actions);
        }

        assertThat(actions.deleteObjects).containsExactly(object(0));
    }
}
