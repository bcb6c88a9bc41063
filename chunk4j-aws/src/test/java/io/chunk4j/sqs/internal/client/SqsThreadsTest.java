package io.chunk4j.sqs.internal.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.aws.internal.Futures;
import io.chunk4j.sqs.internal.ScriptedSqs;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SqsThreadsTest {

    @Test
    void aSendThatShutdownCutsOffBeforeItsTurnFails() {
        SqsThreads threads = new SqsThreads(1);
        SqsPort port = SqsPort.of(new ScriptedSqs());
        var unused = threads.sending(port, () -> Futures.await(new CompletableFuture<>()));
        CompletableFuture<String> queued = threads.sending(port, () -> "sent");

        // An interrupt ends the grace period at once.
        Thread.currentThread().interrupt();
        threads.close();
        assertThat(Thread.interrupted()).isTrue();

        assertThat(queued)
                .failsWithin(Duration.ofSeconds(10))
                .withThrowableThat()
                .withMessageContaining("shut down");
    }
}
