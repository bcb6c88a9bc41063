package io.chunk4j.spring.sqs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.BatchResultErrorEntry;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.OverLimitException;
import software.amazon.awssdk.services.sqs.model.RequestThrottledException;
import software.amazon.awssdk.services.sqs.model.SqsException;

/** The other tests rely on the layer to be as strict as AWS. */
class StrictSqsTest extends SqsTestBase {

    private final SqsClient client =
            closeAfterwards(SqsBackend.configure(SqsClient.builder(), wire).build());

    @SqsTest
    void theSdkRetriesThrottlingAndThenFailsWith403() {
        TestQueue queue = standardQueue();
        SqsAsyncClient async = closeAfterwards(
                SqsBackend.configure(SqsAsyncClient.builder(), wire).build());
        AtomicInteger attempts = new AtomicInteger();
        wire.throttle(request -> attempts.incrementAndGet() != 2);

        async.sendMessage(send -> send.queueUrl(queue.url()).messageBody("a")).join();

        assertThatThrownBy(() ->
                        client.sendMessage(send -> send.queueUrl(queue.url()).messageBody("b")))
                .isInstanceOfSatisfying(
                        RequestThrottledException.class,
                        e -> assertThat(e.statusCode()).isEqualTo(403));
        assertThat(queue.size()).isOne();
    }

    @SqsTest
    void aThrottledEntryFailsInsideASuccessfulResponse() {
        TestQueue queue = standardQueue();
        queue.put("a");
        String handle = receive(queue).get(0).receiptHandle();
        wire.throttleEntries(entry -> true);

        assertThat(client.deleteMessageBatch(batch -> batch.queueUrl(queue.url())
                                .entries(DeleteMessageBatchRequestEntry.builder()
                                        .id("0")
                                        .receiptHandle(handle)
                                        .build()))
                        .failed())
                .extracting(BatchResultErrorEntry::code)
                .containsExactly("RequestThrottled");
        assertThat(queue.size()).isOne();
    }

    @SqsTest
    void theInFlightLimitIsAnErrorOnStandardQueuesAndSilenceOnFifo() {
        TestQueue standard = standardQueue();
        TestQueue fifo = fifoQueue();
        for (TestQueue queue : List.of(standard, fifo)) {
            List.of("a", "b", "c").forEach(queue::put);
            wire.limitInFlight(queue.url(), 2);
            assertThat(receive(queue)).hasSize(2);
        }

        assertThatThrownBy(() -> receive(standard)).isInstanceOf(OverLimitException.class);
        assertThat(receive(fifo)).isEmpty();
    }

    @SqsTest
    void theRequestCapCountsEscapes() {
        TestQueue queue = standardQueue();
        wire.capRequests(1500);

        client.sendMessage(send -> send.queueUrl(queue.url()).messageBody("a".repeat(1000)));

        assertThatThrownBy(() ->
                        client.sendMessage(send -> send.queueUrl(queue.url()).messageBody("\"".repeat(1000))))
                .isInstanceOfSatisfying(
                        SqsException.class, e -> assertThat(e.statusCode()).isEqualTo(413));
    }

    @SqsTest
    void anOldHandleDeletesNothingAndOnFifoIsAnError() {
        TestQueue standard = standardQueue();
        TestQueue fifo = fifoQueue();
        String old = oldHandle(standard);
        String oldOnFifo = oldHandle(fifo);

        client.deleteMessage(delete -> delete.queueUrl(standard.url()).receiptHandle(old));

        assertThat(standard.size()).isOne();
        assertThatThrownBy(() -> client.deleteMessage(
                        delete -> delete.queueUrl(fifo.url()).receiptHandle(oldOnFifo)))
                .hasMessageContaining("expired");
    }

    @SqsTest
    void visibilityEndsTwelveHoursAfterTheReceive() {
        TestQueue queue = standardQueue("VisibilityTimeout=7200");
        queue.put("a");
        String handle = receive(queue).get(0).receiptHandle();
        wire.useClock(Clock.offset(Clock.systemUTC(), Duration.ofHours(1)));

        assertThatThrownBy(() -> client.changeMessageVisibility(change ->
                        change.queueUrl(queue.url()).receiptHandle(handle).visibilityTimeout(40_000)))
                .hasMessageContaining("beyond the limit");
    }

    private String oldHandle(TestQueue queue) {
        queue.put("a");
        String handle = receive(queue).get(0).receiptHandle();
        client.changeMessageVisibility(
                change -> change.queueUrl(queue.url()).receiptHandle(handle).visibilityTimeout(0));
        assertThat(receive(queue)).hasSize(1);
        return handle;
    }

    private List<Message> receive(TestQueue queue) {
        return client.receiveMessage(receive ->
                        receive.queueUrl(queue.url()).maxNumberOfMessages(10).waitTimeSeconds(1))
                .messages();
    }
}
