package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.MIB;
import static io.chunk4j.spring.support.Payloads.digest;
import static io.chunk4j.spring.support.Payloads.randomText;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.SqsChunking;
import io.chunk4j.spring.support.Payloads;
import io.chunk4j.wire.Envelope;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import software.amazon.awssdk.core.SdkBytes;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesRequest;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageResponse;

class SendingTest extends SqsTestBase {

    private static MessageAttributeValue text(String value) {
        return MessageAttributeValue.builder()
                .dataType("String")
                .stringValue(value)
                .build();
    }

    private static void assertRoundTrip(
            SqsClient client, TestQueue queue, String body, Map<String, MessageAttributeValue> attributes) {
        String id = client.sendMessage(
                        send -> send.queueUrl(queue.url()).messageBody(body).messageAttributes(attributes))
                .messageId();
        Message received = take(client, queue);
        assertThat(digest(received.body())).isEqualTo(digest(body));
        assertThat(received.messageAttributes()).containsAllEntriesOf(attributes);
        assertThat(received.messageId()).isEqualTo(id);
    }

    @SqsTest
    void aMessageThatFitsIsTheSameRequestAsWithoutTheStarter() {
        TestQueue queue = standardQueue();
        app("chunk4j.enabled=false")
                .template()
                .send(to -> to.queue(queue.name()).payload("small").header("tenant", "a"));
        app().template().send(to -> to.queue(queue.name()).payload("small").header("tenant", "a"));

        List<SendMessageRequest> sent = wire.requests(SendMessageRequest.class);
        assertThat(sent).hasSize(2);
        assertThat(sent.get(1).equalsBySdkFields(sent.get(0))).isTrue();
        assertThat(wire.requests(GetQueueAttributesRequest.class)).isEmpty();
    }

    @SqsTest
    void everySizeAroundTheLimitArrivesIdenticalWithNoRequestOverIt() {
        int limit = 4 * KIB;
        TestQueue queue = standardQueue("MaximumMessageSize=" + limit);
        wire.limit(queue.url(), limit);
        SqsApp app = app("chunk4j.sqs.max-message-size=" + limit);
        Map<String, String> sent = new HashMap<>();
        List<CompletableFuture<?>> sends = new ArrayList<>();
        for (int size = limit - 300; size <= limit + 300; size++) {
            for (Map<String, MessageAttributeValue> attributes :
                    List.of(Map.<String, MessageAttributeValue>of(), Map.of("name", text("é".repeat(50))))) {
                String body = randomText(2L * size + attributes.size(), size);
                sent.put(digest(body), attributes.toString());
                sends.add(app.client()
                        .sendMessage(send ->
                                send.queueUrl(queue.url()).messageBody(body).messageAttributes(attributes)));
            }
            if (size % 10 == 0) {
                sends.forEach(CompletableFuture::join);
            }
        }
        sends.forEach(CompletableFuture::join);

        Map<String, String> received = new HashMap<>();
        patiently().pollInterval(Duration.ofMillis(1)).until(() -> {
            List<Message> messages = app.client()
                    .receiveMessage(receive -> receive.queueUrl(queue.url())
                            .maxNumberOfMessages(10)
                            .visibilityTimeout(120)
                            .messageAttributeNames("All"))
                    .join()
                    .messages();
            messages.forEach(message -> assertThat(received.put(
                            digest(message.body()), message.messageAttributes().toString()))
                    .isNull());
            if (!messages.isEmpty()) {
                app.client()
                        .deleteMessageBatch(delete -> delete.queueUrl(queue.url())
                                .entries(messages.stream()
                                        .map(message -> DeleteMessageBatchRequestEntry.builder()
                                                .id(message.messageId())
                                                .receiptHandle(message.receiptHandle())
                                                .build())
                                        .toList()))
                        .join();
            }
            return received.size() == sent.size();
        });
        assertThat(received).isEqualTo(sent);
        assertThat(wire.refusals()).isEmpty();
        app.awaitNothingLeft(queue);
    }

    @SqsTest
    void sizesAtAwsOwnLimitAreChoppedOnlyFromOneByteOver() {
        TestQueue queue = standardQueue();
        SqsApp app = app();
        SqsClient client = app.syncClient();
        Map<String, MessageAttributeValue> elevenBytes = Map.of("name", text("v"));
        assertRoundTrip(client, queue, randomText(1, MIB), Map.of());
        assertRoundTrip(client, queue, randomText(2, MIB - 11), elevenBytes);
        assertThat(app.reported(TransportEvent.Sent.class)).isEmpty();

        assertRoundTrip(client, queue, randomText(3, MIB + 1), Map.of());
        assertRoundTrip(client, queue, randomText(4, MIB - 10), elevenBytes);
        assertThat(app.reported(TransportEvent.Sent.class))
                .hasSize(2)
                .allSatisfy(sent -> assertThat(sent.wireBytes())
                        .isLessThan((long) (sent.payload().size() * 1.01)));
        assertThat(wire.refusals()).isEmpty();
        app.awaitNothingLeft(queue);
    }

    @SqsTest
    void anyCharacterArrivesIdenticalWithOrWithoutCompression() {
        TestQueue queue = standardQueue();
        String wide = new Random(1)
                .ints(400_000, 0, 2000)
                .map(n -> n < 80 ? 0x1F600 + n : 0x4E00 + n)
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
        for (String compression : List.of("zstd", "none")) {
            SqsApp app = app("chunk4j.compression=" + compression);
            SqsClient client = app.syncClient();
            assertRoundTrip(client, queue, wide, Map.of());
            assertRoundTrip(
                    client, queue, "\0\r\n" + (char) 0xFFFF + randomText(1, MIB) + (char) 0xFFFD + "\0 ", Map.of());
            app.awaitNothingLeft(queue);
        }
        assertThat(wire.refusals()).isEmpty();
    }

    @SqsTest
    void halfASurrogatePairIsRefusedAndNotReplaced() {
        TestQueue queue = standardQueue();
        assertThatThrownBy(() -> app().template().send(queue.name(), "x".repeat(2 * MIB) + (char) 0xD83D))
                .rootCause()
                .hasMessageContaining("unpaired surrogate at index 2097152");
        assertThat(queue.size()).isZero();
    }

    @SqsTest
    void tenAttributesAllArriveAndElevenAreRefusedBeforeAnyChunk() {
        TestQueue queue = standardQueue();
        SqsApp app = app(SMALL_CHUNKS);
        SqsClient client = app.syncClient();
        Map<String, MessageAttributeValue> attributes = new HashMap<>();
        for (int i = 0; i < 5; i++) {
            attributes.put("text" + i, text("value " + i));
            attributes.put(
                    "binary" + i,
                    MessageAttributeValue.builder()
                            .dataType("Binary")
                            .binaryValue(SdkBytes.fromByteArray(Payloads.randomBytes(i, 300)))
                            .build());
        }
        assertRoundTrip(client, queue, randomText(1, 40 * KIB), attributes);
        app.awaitNothingLeft(queue);

        attributes.put("eleventh", text("too many"));
        assertThatThrownBy(() -> assertRoundTrip(client, queue, randomText(1, 40 * KIB), attributes))
                .hasMessageContaining("has 11 attributes, and SQS allows 10");
        assertThatThrownBy(() -> assertRoundTrip(client, queue, "small", Map.of("huge", text("x".repeat(9 * KIB)))))
                .hasMessageContaining("Attributes are not chopped");
        assertThat(queue.size()).isZero();
    }

    @SqsTest
    void attributesThatATracerAddsBeneathTheStarterStillFit() {
        wire.intercept(request -> request instanceof SendMessageRequest send
                ? send.toBuilder()
                        .messageAttributes(Map.of("trace", text("t".repeat(489))))
                        .build()
                : request);
        SqsApp app = app();
        TestQueue queue = standardQueue();
        assertRoundTrip(app.syncClient(), queue, randomText(1, 2 * MIB - 3000), Map.of());
        assertThat(wire.refusals()).isEmpty();

        assertRoundTrip(app.syncClient(), queue, randomText(2, MIB - 100), Map.of());
        TestQueue tiny = standardQueue("MaximumMessageSize=1024");
        wire.limit(tiny.url(), KIB);
        assertRoundTrip(app.syncClient(), tiny, randomText(3, 5 * KIB), Map.of());
        app.awaitNothingLeft(queue);
    }

    @SqsTest
    void aQueuesLowerLimitIsReadFromItsAttributes() {
        sendThroughLimitedQueues();
        assertThat(wire.refusals())
                .as("only each first message, of a size that most queues take")
                .hasSizeLessThanOrEqualTo(2);
    }

    @SqsTest
    void aQueuesLowerLimitIsLearntWithoutPermissionToReadIt() {
        wire.intercept(request -> {
            if (request instanceof GetQueueAttributesRequest) {
                throw StrictSqs.error(403, "AccessDenied", "Not allowed");
            }
            return request;
        });
        sendThroughLimitedQueues();
    }

    private void sendThroughLimitedQueues() {
        SqsApp app = app();
        for (int limit : List.of(KIB, 256 * KIB)) {
            TestQueue queue = standardQueue("MaximumMessageSize=" + limit);
            if (!SqsBackend.isLocalStack()) {
                wire.limit(queue.url(), limit);
            }
            for (int size : List.of(limit + 1, 6 * limit)) {
                String body = randomText(size, size);
                app.template().send(queue.name(), body);
                assertThat(digest(take(app.syncClient(), queue).body())).isEqualTo(digest(body));
            }
            app.awaitNothingLeft(queue);
        }
    }

    @SqsTest
    void aSendWhosePartFailsThrowsAndLeavesNothingForAListener() {
        TestQueue queue = standardQueue();
        Recorder listener = new Recorder();
        SqsApp app = listening(queue, listener, SMALL_CHUNKS);
        wire.intercept(request -> {
            if (request instanceof SendMessageRequest send
                    && Envelope.fromText(send.messageBody()).index() == 3) {
                throw StrictSqs.error(500, "InternalError", "Injected failure");
            }
            return request;
        });

        assertThatThrownBy(() -> app.template().send(queue.name(), randomText(1, 35 * KIB)))
                .rootCause()
                .hasMessageContaining("Injected failure");

        assertThat(wire.requests(SendMessageRequest.class))
                .isNotEmpty()
                .noneMatch(send -> Envelope.fromText(send.messageBody()).isHead());
        app.awaitNothingLeft(queue);
        assertThat(listener.calls()).isEmpty();
    }

    @SqsTest
    void aSmallBodyThatLooksLikeAChunkArrivesIdentical() {
        TestQueue queue = standardQueue();
        SqsApp app = app();
        String realChunk = chop("a payload in two parts", 2).get(1);
        for (String body : List.of(
                "chunk4j:",
                "chunk4j:1:nonsense",
                realChunk,
                "{\"Type\":\"Notification\",\"Message\":\"" + realChunk + "\"}")) {
            assertRoundTrip(app.syncClient(), queue, body, Map.of());
        }
        app.awaitNothingLeft(queue);
    }

    @SqsTest
    void onAStandardQueueADelayAppliesToEveryChunkAndAGroupToTheHead() {
        TestQueue queue = standardQueue();
        SqsApp app = app(SMALL_CHUNKS);
        String body = randomText(1, 20 * KIB);
        Instant before = Instant.now();

        app.syncClient()
                .sendMessage(send -> send.queueUrl(queue.url())
                        .messageBody(body)
                        .delaySeconds(2)
                        .messageGroupId("tenant"));

        assertThat(digest(take(app.syncClient(), queue).body())).isEqualTo(digest(body));
        assertThat(Instant.now()).isAfter(before.plusSeconds(2));
        assertThat(wire.requests(SendMessageRequest.class))
                .hasSize(4)
                .allMatch(send -> send.delaySeconds() == 2)
                .extracting(SendMessageRequest::messageGroupId)
                .doesNotHaveDuplicates()
                .endsWith("tenant");
        app.awaitNothingLeft(queue);
    }

    @SqsTest
    void aPayloadOverTheMaximumIsRefusedWithBothSizes() {
        TestQueue queue = standardQueue();
        assertThatThrownBy(() -> app("chunk4j.max-payload-size=2MB").template().send(queue.name(), "x".repeat(3 * MIB)))
                .rootCause()
                .isInstanceOf(PayloadTooLargeException.class)
                .hasMessageContainingAll("3145728", "2097152", "chunk4j.max-payload-size");
        assertThat(queue.size()).isZero();
    }

    @SqsTest
    void overridesApplyToTheirDestinationAlone() {
        TestQueue never = standardQueue();
        TestQueue plain = fifoQueue();
        TestQueue other = standardQueue();
        SqsApp app = app(
                "chunk4j.destinations." + never.name() + ".chop=false",
                "chunk4j.destinations[" + plain.name() + "].compression=none",
                "chunk4j.destinations[" + plain.name() + "].max-message-size=600KB");
        String body = "x".repeat(2 * MIB);

        assertThatThrownBy(() -> app.template().send(never.name(), body))
                .rootCause()
                .hasMessageContaining("must be shorter than");
        app.template().send(plain.name(), body);
        app.template().send(other.name(), body);

        assertThat(List.of(never.size(), plain.size(), other.size())).containsExactly(0, 5, 1);
    }

    @SqsTest
    void manyThreadsShareTheCapOnRequestsInFlight() throws Exception {
        TestQueue queue = standardQueue();
        AtomicInteger inFlight = new AtomicInteger();
        AtomicInteger most = new AtomicInteger();
        SqsApp app = app("chunk4j.sqs.max-message-size=1KB", "chunk4j.send.max-requests-in-flight=10");
        SqsClient client = app.bean(SqsChunking.class)
                .wrap(SqsBackend.configure(SqsClient.builder())
                        .overrideConfiguration(overrides -> overrides
                                .addExecutionInterceptor(new InFlightCounter(inFlight, most))
                                .addExecutionInterceptor(wire))
                        .build());
        int threads = SqsBackend.isLocalStack() ? 12 : 50;
        ExecutorService senders = Executors.newFixedThreadPool(threads);
        closeAfterwards(senders::shutdownNow);

        for (Future<SendMessageResponse> sent : senders.invokeAll(Collections.<Callable<SendMessageResponse>>nCopies(
                threads,
                () -> client.sendMessage(send -> send.queueUrl(queue.url()).messageBody(randomText(1, 99 * 847)))))) {
            assertThat(sent.get().messageId()).isNotNull();
        }

        assertThat(queue.size()).isEqualTo(threads * 100);
        assertThat(most.get()).isBetween(2, 10);
    }

    private record InFlightCounter(AtomicInteger now, AtomicInteger most) implements ExecutionInterceptor {

        @Override
        public void beforeTransmission(Context.BeforeTransmission context, ExecutionAttributes attributes) {
            most.accumulateAndGet(now.incrementAndGet(), Math::max);
        }

        @Override
        public void afterTransmission(Context.AfterTransmission context, ExecutionAttributes attributes) {
            now.decrementAndGet();
        }
    }
}
