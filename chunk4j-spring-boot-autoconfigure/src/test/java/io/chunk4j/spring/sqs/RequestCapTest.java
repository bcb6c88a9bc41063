package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.spring.support.Payloads;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchResponse;

/** A message within SQS's limit can be too long as an HTTP request, once JSON has escaped it. */
class RequestCapTest extends SqsTestBase {

    private static final String UNCOMPRESSED = "chunk4j.compression=none";
    private static final String ESCAPES = "\"\\\n";

    @ParameterizedTest
    @ValueSource(strings = {ESCAPES, "\uD83D\uDE00"})
    void chunksAreSizedForTheirEscapedForm(String unit) {
        TestQueue queue = standardQueue();
        SqsApp app = app(UNCOMPRESSED);
        String payload = "plain".repeat(100 * KIB) + unit.repeat(380 * KIB);

        roundTrip(app, queue, payload);

        assertThat(wire.refusals()).isEmpty();
    }

    @SqsTest
    void aLowerCapIsLearntFromRefusalsOnce() {
        TestQueue queue = fifoQueue("ContentBasedDeduplication=true");
        SqsApp app = app(UNCOMPRESSED, "chunk4j.sqs.max-message-size=64KB");
        wire.capRequests(30 * KIB);

        roundTrip(app, queue, ESCAPES.repeat(40 * KIB));
        int refused = wire.refusals().size();
        roundTrip(app, queue, ESCAPES.repeat(41 * KIB));

        assertThat(wire.refusals()).isNotEmpty().hasSize(refused);
    }

    @SqsTest
    void aMessageOrABatchThatFitsOnlyUnescapedIsChopped() {
        TestQueue queue = standardQueue();
        SqsApp app = app();
        SqsClient client = app.syncClient();
        String payload = ESCAPES.repeat(20 * KIB);
        wire.capRequests(100 * KIB);

        roundTrip(app, queue, payload);
        SendMessageBatchResponse response = client.sendMessageBatch(batch -> batch.queueUrl(queue.url())
                .entries(SendMessageBatchRequestEntry.builder()
                        .id("a")
                        .messageBody(payload)
                        .build()));

        assertThat(response.successful()).hasSize(1);
        assertThat(Payloads.digest(take(client, queue).body())).isEqualTo(Payloads.digest(payload));
    }

    @SqsTest
    void attributesThatNoRequestCanCarryFailTheSendAndLeaveNothing() {
        TestQueue queue = standardQueue();
        SqsApp app = app();
        wire.capRequests(50 * KIB);
        MessageAttributeValue quotes = MessageAttributeValue.builder()
                .dataType("String")
                .stringValue("\"".repeat(30 * KIB))
                .build();

        assertThatThrownBy(() -> app.syncClient()
                        .sendMessage(send ->
                                send.queueUrl(queue.url()).messageBody("a").messageAttributes(Map.of("a", quotes))))
                .hasMessageContaining("413");

        assertThat(queue.size()).isZero();
    }

    private static void roundTrip(SqsApp app, TestQueue queue, String payload) {
        SqsClient client = app.syncClient();
        client.sendMessage(
                send -> send.queueUrl(queue.url()).messageBody(payload).messageGroupId(queue.isFifo() ? "g" : null));
        assertThat(Payloads.digest(take(client, queue).body())).isEqualTo(Payloads.digest(payload));
        // The parts of a refused attempt, and their cancellation, can come after the payload. A later receive removes
        // them.
        while (queue.size() > 0) {
            assertThat(client.receiveMessage(
                                    receive -> receive.queueUrl(queue.url()).waitTimeSeconds(1))
                            .messages())
                    .isEmpty();
        }
        app.awaitNothingHeld();
    }
}
