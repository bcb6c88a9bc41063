package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.randomText;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.report.TransportEvent;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;
import software.amazon.awssdk.services.sqs.SqsClient;

@Isolated("It looks at all threads")
class ShutdownTest extends SqsTestBase {

    private static Set<Thread> ownThreads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("chunk4j-"))
                .collect(Collectors.toSet());
    }

    @Test
    void heldChunksAreReleasedAtOnceAndNoThreadOrFileRemains(@TempDir Path spill) {
        Set<Thread> earlier = ownThreads();
        TestQueue queue = standardQueue("VisibilityTimeout=600");
        chop(randomText(1, 8000), 4).subList(0, 4).forEach(queue::put);
        SqsApp app = listening(
                queue, new Recorder(), "chunk4j.stitch.spill-directory=" + spill, "chunk4j.stitch.max-memory=8KB");
        patiently()
                .until(() -> queue.inFlight() == 4
                        && app.runtime().localStore().diskUsed() > 0
                        && app.reported(TransportEvent.ChunkReceived.class).size() == 4);

        app.close();

        assertThat(queue.inFlight()).isZero();
        assertThat(queue.size()).isEqualTo(4);
        assertThat(spill).isEmptyDirectory();
        patiently().untilAsserted(() -> assertThat(earlier).containsAll(ownThreads()));
    }

    @Test
    void closingAWrappedClientReleasesWhatItHolds() {
        TestQueue queue = standardQueue("VisibilityTimeout=600");
        chop(randomText(1, 8000), 4).subList(1, 4).forEach(queue::put);
        SqsClient client = app().syncClient();
        assertThat(client.receiveMessage(
                                receive -> receive.queueUrl(queue.url()).waitTimeSeconds(1))
                        .messages())
                .isEmpty();
        assertThat(queue.inFlight()).isEqualTo(3);

        client.close();

        assertThat(queue.inFlight()).isZero();
    }
}
