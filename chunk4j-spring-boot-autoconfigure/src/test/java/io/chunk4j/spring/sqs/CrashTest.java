package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.digest;
import static io.chunk4j.spring.support.Payloads.randomText;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.support.ChildJvm;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class CrashTest extends SqsTestBase {

    private static final String PAYLOAD = randomText(1, 8000);

    private final List<String> chunks = chop(PAYLOAD, 4);
    private final Recorder survivor = new Recorder();

    @SqsTest
    void aConsumerKilledWhileStitchingLosesNothingAndLeavesNoFiles(@TempDir Path spill) {
        TestQueue queue = standardQueue("VisibilityTimeout=3");
        String directory = "chunk4j.stitch.spill-directory=" + spill;
        chunks.subList(0, 4).forEach(queue::put);
        ChildJvm child = closeAfterwards(ChildConsumer.start(queue, directory, "chunk4j.stitch.max-memory=8KB"));
        child.awaitLines(ChildConsumer.CHUNK, 4);
        patiently()
                .ignoreExceptions()
                .untilAsserted(() -> assertThat(spill)
                        .isDirectoryRecursivelyContaining(
                                file -> file.toFile().isFile() && file.toFile().length() > 0));

        child.kill();
        queue.put(chunks.get(4));

        listening(queue, survivor, directory).awaitNothingLeft(queue);
        assertThat(child.lines(ChildConsumer.CALL)).isEmpty();
        assertThat(survivor.digests()).containsOnly(digest(PAYLOAD));
        assertThat(spill).isEmptyDirectory();
    }

    @SqsTest
    void aConsumerKilledInItsListenerLosesNothing() {
        TestQueue queue = fifoQueue("VisibilityTimeout=3");
        chunks.forEach(queue::put);
        ChildJvm child = closeAfterwards(ChildConsumer.start(queue, "-Dhang=listener"));
        child.awaitLine(ChildConsumer.CALL);

        child.kill();

        listening(queue, survivor).awaitNothingLeft(queue);
        assertThat(child.lines(ChildConsumer.CALL)).containsOnly(digest(PAYLOAD));
        assertThat(survivor.digests()).containsOnly(digest(PAYLOAD));
    }

    @SqsTest
    void aConsumerKilledBetweenItsDeletesLeavesOnlyLitterForTheDeadLetterQueue() {
        TestQueue deadLetters = standardQueue();
        TestQueue queue = standardQueue("VisibilityTimeout=8", deadLetters.asDeadLetterQueue(2));
        chunks.forEach(queue::put);
        ChildJvm child = closeAfterwards(ChildConsumer.start(queue, "-Dhang=deleting"));
        child.awaitLine(ChildConsumer.DELETING_PARTS);

        child.kill();

        listening(queue, survivor, "chunk4j.stitch.abandon-after=1s").awaitNothingLeft(queue);
        assertThat(child.lines(ChildConsumer.CALL)).containsOnly(digest(PAYLOAD));
        assertThat(survivor.calls()).isEmpty();
        deadLetters.awaitSize(4);
    }
}
