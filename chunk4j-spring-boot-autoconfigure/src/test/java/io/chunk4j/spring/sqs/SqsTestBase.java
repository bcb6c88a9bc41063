package io.chunk4j.spring.sqs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.Message;

/** Gives each test its own queues, applications and wire, and removes them afterwards. */
@Tag("sqs")
@Timeout(300)
public abstract class SqsTestBase {

    /** Keeps payloads of many chunks small. */
    protected static final String SMALL_CHUNKS = "chunk4j.sqs.max-message-size=8KB";

    protected final StrictSqs wire = new StrictSqs();

    private final Deque<AutoCloseable> opened = new ArrayDeque<>();

    protected TestQueue standardQueue(String... attributes) {
        return queue(false, attributes);
    }

    protected TestQueue fifoQueue(String... attributes) {
        return queue(true, attributes);
    }

    protected TestQueue queue(boolean fifo, String... attributes) {
        TestQueue queue = TestQueue.create(fifo, attributes);
        opened.addLast(queue::delete);
        return queue;
    }

    /** See {@link SqsApp#SqsApp}. */
    protected SqsApp app(Object... parts) {
        return closeAfterwards(new SqsApp(wire, parts));
    }

    /** Starts an application whose property "queue" names the queue. */
    protected SqsApp listening(TestQueue queue, Object... parts) {
        return app(Stream.concat(Stream.of("queue=" + queue.name()), Arrays.stream(parts))
                .toArray());
    }

    protected <T extends AutoCloseable> T closeAfterwards(T resource) {
        opened.push(resource);
        return resource;
    }

    /** Returns a payload's head and exactly {@code parts} parts. The payload must be ASCII. */
    protected static List<String> chop(String payload, int parts) {
        int maxSize = 113 + (payload.length() + parts - 1) / parts;
        List<Envelope> chunks = EnvelopeChopper.forText(maxSize)
                .withCompression(Compression.NONE)
                .chop(payload.getBytes(UTF_8));
        assertThat(chunks).hasSize(parts + 1);
        return chunks.stream().map(Envelope::toText).toList();
    }

    /** Receives one message with all its attributes, and deletes it. */
    public static Message take(SqsClient client, TestQueue queue) {
        Message message = patiently()
                .until(
                        () -> client.receiveMessage(receive -> receive.queueUrl(queue.url())
                                        .waitTimeSeconds(2)
                                        .messageAttributeNames("All")
                                        .messageSystemAttributeNamesWithStrings("All"))
                                .messages(),
                        messages -> !messages.isEmpty())
                .get(0);
        client.deleteMessage(delete -> delete.queueUrl(queue.url()).receiptHandle(message.receiptHandle()));
        return message;
    }

    protected static ConditionFactory patiently() {
        return Awaitility.await().pollDelay(Duration.ZERO).pollInSameThread().atMost(Duration.ofSeconds(90));
    }

    /** Stands for slow work, or for a slow network. */
    protected static void takeTime(long millis) {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @AfterEach
    void closeEverything() throws Exception {
        for (AutoCloseable resource : opened) {
            resource.close();
        }
    }
}
