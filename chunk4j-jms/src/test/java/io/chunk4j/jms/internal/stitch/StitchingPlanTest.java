package io.chunk4j.jms.internal.stitch;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.jms.internal.session.StitchIn;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StitchingPlanTest {

    @ParameterizedTest
    @CsvSource({
        "AUTO, QUEUE, false, BY_HEAD",
        "AUTO, QUEUE, true, BY_HEAD",
        "STORE, QUEUE, false, SHARED_STORE",
        "AUTO, EXCLUSIVE_QUEUE, true, SHARED_STORE",
        "AUTO, EXCLUSIVE_QUEUE, false, BY_HEAD",
        "TRANSACTION, EXCLUSIVE_QUEUE, true, BY_HEAD",
        "STORE, TOPIC, true, OWN_STORE",
        "TRANSACTION, SUBSCRIPTION, false, SHARED_STORE",
        "NONE, SUBSCRIPTION, true, NONE"
    })
    void choosesTheWayAndSaysWhyItNeedsAStore(
            StitchIn setting, StitchingPlan.Attachment attachment, boolean hasStore, StitchingPlan.Way way) {
        StitchingPlan plan = StitchingPlan.of(setting, attachment, hasStore);

        assertThat(plan.way()).isEqualTo(way);
        assertThat(plan.whyShared().isEmpty()).isEqualTo(way != StitchingPlan.Way.SHARED_STORE);
    }
}
