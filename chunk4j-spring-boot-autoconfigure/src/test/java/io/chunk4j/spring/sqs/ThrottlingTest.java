package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.aws.internal.Futures;
import io.chunk4j.spring.support.Payloads;
import io.chunk4j.spring.support.SettableClock;
import io.chunk4j.sqs.internal.client.QueueCatalog;
import io.chunk4j.sqs.internal.client.SqsPort;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.util.function.SingletonSupplier;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequest;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesRequest;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchResponse;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;

/** SQS throttles with the status of a denial, and a client's connections are few. */
class ThrottlingTest extends SqsTestBase {

    private static final String PAYLOAD = Payloads.randomText(1, 40 * KIB);

    @SqsTest
    void aSendOutlastsFiveSecondsOfThrottlingInMidPayload() {
        TestQueue queue = standardQueue();
        SqsApp app = app(SMALL_CHUNKS);
        AtomicInteger attempts = new AtomicInteger();
        Supplier<Instant> end = SingletonSupplier.of(() -> Instant.now().plusSeconds(5));
        wire.throttle(request -> request instanceof SendMessageRequest
                && attempts.incrementAndGet() > 2
                && Instant.now().isBefore(end.get()));

        app.client()
                .sendMessage(send -> send.queueUrl(queue.url()).messageBody(PAYLOAD))
                .join();

        assertThat(wire.throttled()).isPositive();
        assertThat(Payloads.digest(take(app.syncClient(), queue).body())).isEqualTo(Payloads.digest(PAYLOAD));
        app.awaitNothingLeft(queue);
    }

    @SqsTest
    void aThrottledHeadAndTheRunsOfASplitBatchAreRepeated() {
        TestQueue queue = standardQueue();
        SqsClient client = app(SMALL_CHUNKS).syncClient();
        Set<Object> throttledOnce = ConcurrentHashMap.newKeySet();
        wire.intercept(request -> {
            if ((request instanceof SendMessageRequest || request instanceof SendMessageBatchRequest)
                    && throttledOnce.add(request)) {
                throw StrictSqs.throttling();
            }
            return request;
        });

        SendMessageBatchResponse response = client.sendMessageBatch(batch -> batch.queueUrl(queue.url())
                .entries(
                        SendMessageBatchRequestEntry.builder()
                                .id("small")
                                .messageBody("small")
                                .build(),
                        SendMessageBatchRequestEntry.builder()
                                .id("large")
                                .messageBody(PAYLOAD)
                                .build()));

        assertThat(response.failed()).isEmpty();
        assertThat(Recorder.digestsOf(
                        take(client, queue).body(), take(client, queue).body()))
                .containsExactlyInAnyOrderElementsOf(Recorder.digestsOf("small", PAYLOAD));
    }

    @SqsTest
    void aThrottledReadOfTheAttributesDoesNotShortenTheListenersTime() {
        TestQueue queue = standardQueue("VisibilityTimeout=900");
        SqsClient client = app().syncClient();
        AtomicInteger reads = new AtomicInteger();
        wire.intercept(request -> {
            if (request instanceof GetQueueAttributesRequest && reads.incrementAndGet() == 1) {
                throw StrictSqs.throttling();
            }
            return request;
        });
        chop(PAYLOAD, 3).forEach(queue::put);

        patiently()
                .until(() -> !client.receiveMessage(
                                receive -> receive.queueUrl(queue.url()).waitTimeSeconds(2))
                        .messages()
                        .isEmpty());

        assertThat(reads).hasValue(2);
        assertThat(QueueState.of(queue.url()).inFlight(Instant.now().plusSeconds(800)))
                .as("hidden in 800 s")
                .isPositive();
        assertThat(wire.requests(ChangeMessageVisibilityBatchRequest.class).stream()
                        .flatMap(batch -> batch.entries().stream()))
                .allSatisfy(entry -> assertThat(entry.visibilityTimeout()).isGreaterThan(800));
    }

    @SqsTest
    void attributesThatCannotBeReadAgainStayAsTheyWereAndOnlyADenialIsRememberedLong() {
        TestQueue queue = standardQueue("VisibilityTimeout=900");
        SettableClock clock = new SettableClock();
        QueueCatalog catalog = new QueueCatalog(clock);
        SqsPort port = SqsPort.of(asyncClient());
        Function<Duration, Integer> timeoutAfter = time -> {
            clock.advance(time);
            return catalog.attributes(port, queue.url(), null).number(QueueAttributeName.VISIBILITY_TIMEOUT);
        };
        assertThat(timeoutAfter.apply(Duration.ZERO)).isEqualTo(900);
        TestQueue.plainClient()
                .setQueueAttributes(
                        set -> set.queueUrl(queue.url()).attributesWithStrings(Map.of("VisibilityTimeout", "600")));

        wire.throttle(request -> true);
        assertThat(timeoutAfter.apply(Duration.ofMinutes(6))).isEqualTo(900);
        wire.throttle(request -> false);
        assertThat(timeoutAfter.apply(Duration.ofSeconds(11))).isEqualTo(600);

        wire.deny(request -> true);
        assertThat(timeoutAfter.apply(Duration.ofMinutes(6))).isEqualTo(600);
        assertThat(timeoutAfter.apply(Duration.ofMinutes(1))).isEqualTo(600);
        assertThat(wire.refusals()).hasSize(1);
    }

    @SqsTest
    void extraPollsWaitUnderTheCapAndHoldUpNoOtherRequest() {
        TestQueue empty = standardQueue();
        TestQueue other = standardQueue();
        SqsPort port = SqsPort.of(asyncClient());
        ReceiveMessageRequest poll = ReceiveMessageRequest.builder()
                .queueUrl(empty.url())
                .waitTimeSeconds(20)
                .build();
        List<CompletableFuture<ReceiveMessageResponse>> polls = Stream.generate(
                        () -> port.extra().receive().call(poll))
                .limit(60)
                .toList();

        Futures.all(Stream.generate(() -> port.extra()
                                .send()
                                .call(SendMessageRequest.builder()
                                        .queueUrl(other.url())
                                        .messageBody("a")
                                        .build()))
                        .limit(30)
                        .toList())
                .join();

        assertThat(wire.requests(ReceiveMessageRequest.class)).hasSize(8);
        assertThat(port.hasRoomForExtraPoll()).isFalse();
        for (int i = polls.size() - 1; i >= 0; i--) {
            polls.get(i).cancel(true);
        }
        patiently().until(port::hasRoomForExtraPoll);
        assertThat(wire.requests(ReceiveMessageRequest.class))
                .as("a cancelled poll is never sent")
                .hasSize(8);
    }

    private SqsAsyncClient asyncClient() {
        return closeAfterwards(
                SqsBackend.configure(SqsAsyncClient.builder(), wire).build());
    }
}
