package io.chunk4j.jms.internal.session;

import static org.assertj.core.api.Assertions.assertThat;

import jakarta.jms.Session;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AcknowledgeModeTest {

    /** The modes are those of {@link Session}, and 4 is ActiveMQ's for single messages. */
    @ParameterizedTest
    @CsvSource({
        "0, true, 0, TRANSACTED, false, false",
        "1, false, 0, TRANSACTED, false, false",
        "2, false, 2, CLIENT, true, false",
        "1, false, 2, FOR_CALLER, true, false",
        "3, false, 2, FOR_CALLER, true, false",
        "1, false, 1, BY_PROVIDER, false, true",
        "4, false, 4, INDIVIDUAL, true, true"
    })
    void neverSettlesTheCallersWorkAlongWithAChunk(
            int asked,
            boolean transacted,
            int given,
            AcknowledgeMode mode,
            boolean recovers,
            boolean settlesBesideWork) {
        assertThat(AcknowledgeMode.of(asked, transacted, given)).isEqualTo(mode);
        assertThat(mode.canRecover()).isEqualTo(recovers);
        assertThat(mode.canSettleAlone(true)).isEqualTo(settlesBesideWork);
        assertThat(mode.canSettleAlone(false)).isTrue();
    }
}
