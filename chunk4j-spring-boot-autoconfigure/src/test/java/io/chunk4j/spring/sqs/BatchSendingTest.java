package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.MIB;
import static io.chunk4j.spring.support.Payloads.randomText;
import static org.assertj.core.api.Assertions.assertThat;

import io.awspring.cloud.sqs.listener.SqsHeaders;
import io.awspring.cloud.sqs.operations.SendResult;
import io.chunk4j.spring.support.Payloads;
import java.util.List;
import java.util.stream.IntStream;
import org.springframework.messaging.support.MessageBuilder;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesRequest;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchResponse;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchResultEntry;

class BatchSendingTest extends SqsTestBase {

    private static List<String> bodies(int... sizes) {
        return IntStream.range(0, sizes.length)
                .mapToObj(i -> randomText(i, sizes[i]))
                .toList();
    }

    private static SendMessageBatchRequest inOneGroup(TestQueue queue, List<String> bodies) {
        return SendMessageBatchRequest.builder()
                .queueUrl(queue.url())
                .entries(IntStream.range(0, bodies.size())
                        .mapToObj(i -> SendMessageBatchRequestEntry.builder()
                                .id("e" + i)
                                .messageBody(bodies.get(i))
                                .messageGroupId("g")
                                .messageDeduplicationId("d" + i)
                                .build())
                        .toList())
                .build();
    }

    private void assertAllArrive(TestQueue queue, List<String> bodies) {
        Recorder listener = new Recorder();
        SqsApp app = listening(queue, listener);

        SendResult.Batch<String> result = app.template()
                .sendMany(
                        queue.name(),
                        bodies.stream()
                                .map(body -> MessageBuilder.withPayload(body)
                                        .setHeader(
                                                SqsHeaders.MessageSystemAttributes.SQS_MESSAGE_GROUP_ID_HEADER,
                                                queue.isFifo() ? "g" : null)
                                        .build())
                                .toList());

        assertThat(result.successful()).hasSameSizeAs(bodies);
        listener.awaitCalls(bodies.size());
        app.awaitNothingLeft(queue);
        assertThat(listener.calls().stream().map(call -> call.getHeaders().getId()))
                .containsExactlyInAnyOrderElementsOf(
                        result.successful().stream().map(SendResult::messageId).toList());
        assertThat(listener.digests()).containsExactlyInAnyOrderElementsOf(Recorder.digestsOf(bodies));
        if (queue.isFifo()) {
            assertThat(listener.digests()).isEqualTo(Recorder.digestsOf(bodies));
        }
    }

    @SqsTest
    void aBatchThatFitsIsOneUntouchedRequest() {
        SendMessageBatchRequest request = inOneGroup(fifoQueue(), bodies(10, 5 * KIB, 30));
        app().client().sendMessageBatch(request).join();
        assertThat(wire.requests(SendMessageBatchRequest.class)).singleElement().matches(request::equalsBySdkFields);
    }

    @SqsTest
    void tenMessagesThatFitAloneButNotTogetherGoInSeveralBatches() {
        assertAllArrive(
                standardQueue(),
                bodies(IntStream.generate(() -> 200_000).limit(10).toArray()));
        assertThat(wire.requests(SendMessageBatchRequest.class)).hasSize(2);
        assertThat(wire.refusals()).isEmpty();
    }

    @SqsTest
    void smallAndHugeMessagesKeepTheirFifoOrder() {
        assertAllArrive(fifoQueue(), bodies(10, 2 * MIB, 20, 30, MIB + 1, 900 * KIB, 900 * KIB, 40));
        assertThat(wire.refusals()).isEmpty();
    }

    @SqsTest
    void entriesThatAQueueRefusesAsTooLongAreChoppedWithoutBeingOvertaken() {
        wire.intercept(request -> {
            if (request instanceof GetQueueAttributesRequest asked
                    && asked.attributeNames().contains(QueueAttributeName.ALL)) {
                throw StrictSqs.error(403, "AccessDenied", "Not allowed");
            }
            return request;
        });
        for (boolean fifo : List.of(true, false)) {
            TestQueue queue = queue(fifo, "MaximumMessageSize=4096");
            if (!SqsBackend.isLocalStack()) {
                wire.limit(queue.url(), 4096);
            }
            assertAllArrive(queue, bodies(10, 2 * KIB, 10 * KIB, 20, 6 * KIB, 30));
        }
    }

    @SqsTest
    void aFailedEntryIsReportedAndNothingOvertakesItInItsGroup() {
        TestQueue queue = fifoQueue();
        List<String> bodies = bodies(20 * KIB, 10, 21 * KIB, 30);
        wire.failEntries(entry -> entry.id().equals("e1"));
        Recorder listener = new Recorder();
        SqsApp app = listening(queue, listener, SMALL_CHUNKS);

        SendMessageBatchResponse response = app.syncClient().sendMessageBatch(inOneGroup(queue, bodies));

        assertThat(response.successful())
                .extracting(SendMessageBatchResultEntry::id)
                .containsExactly("e0");
        assertThat(response.failed())
                .extracting(error -> error.id() + " " + error.code())
                .containsExactly("e1 InternalError", "e2 EarlierEntryFailed", "e3 EarlierEntryFailed");
        app.awaitNothingLeft(queue);
        assertThat(listener.digests()).isEqualTo(Recorder.digestsOf(bodies.get(0)));
    }

    @SqsTest
    void theSdksBatchManagerChopsToo() {
        TestQueue queue = standardQueue();
        SqsApp app = app();
        String body = randomText(1, 2 * MIB);

        closeAfterwards(app.client().batchManager())
                .sendMessage(send -> send.queueUrl(queue.url()).messageBody(body))
                .join();

        assertThat(Payloads.digest(take(app.syncClient(), queue).body())).isEqualTo(Payloads.digest(body));
        app.awaitNothingLeft(queue);
    }
}
