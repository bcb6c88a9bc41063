package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.spring.support.Payloads;
import java.util.List;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.BeforeEach;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;
import software.amazon.awssdk.services.sqs.model.SqsException;

/** A sender that may not read a FIFO queue's attributes cannot look up whether it deduplicates by content. */
class UnreadableFifoQueueTest extends SqsTestBase {

    private static final String PAYLOAD = Payloads.randomText(1, 30 * KIB);

    @BeforeEach
    void denyReading() {
        wire.deny(GetQueueAttributesRequest.class::isInstance);
    }

    @SqsTest
    void withoutAnIdOrContentBasedDeduplicationTheSendFailsAsASmallOneDoes() {
        TestQueue queue = fifoQueue();
        SqsClient client = app(SMALL_CHUNKS).syncClient();
        SqsException small = Assertions.catchThrowableOfType(SqsException.class, () -> send(client, queue, "small"));

        assertThatThrownBy(() -> send(client, queue, PAYLOAD))
                .isInstanceOfSatisfying(
                        SqsException.class,
                        large -> assertThat(large.awsErrorDetails().errorMessage())
                                .isEqualTo(small.awsErrorDetails().errorMessage()));
        assertThat(queue.size()).isZero();
    }

    @SqsTest
    void withContentBasedDeduplicationARepeatIsDropped() {
        TestQueue queue = fifoQueue("ContentBasedDeduplication=true");
        SqsApp app = app(SMALL_CHUNKS);
        SqsClient client = app.syncClient();

        List.of(PAYLOAD, PAYLOAD, "last").forEach(body -> send(client, queue, body));

        assertThat(Recorder.digestsOf(
                        take(client, queue).body(), take(client, queue).body()))
                .isEqualTo(Recorder.digestsOf(PAYLOAD, "last"));
        patiently()
                .until(() -> client.receiveMessage(receive -> receive.queueUrl(queue.url()))
                                .messages()
                                .isEmpty()
                        && queue.size() == 0);
        assertThat(wire.requests(SendMessageRequest.class))
                .as("SQS is asked once")
                .filteredOn(send -> send.messageDeduplicationId() == null
                        && !send.messageBody().equals("last"))
                .hasSize(1);
    }

    private static void send(SqsClient client, TestQueue queue, String body) {
        client.sendMessage(send -> send.queueUrl(queue.url()).messageBody(body).messageGroupId("g"));
    }
}
