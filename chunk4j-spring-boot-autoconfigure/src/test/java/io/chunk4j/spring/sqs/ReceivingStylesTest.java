package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.digest;
import static io.chunk4j.spring.support.Payloads.randomText;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.awspring.cloud.sqs.annotation.SqsListener;
import io.awspring.cloud.sqs.listener.Visibility;
import io.awspring.cloud.sqs.listener.acknowledgement.Acknowledgement;
import io.chunk4j.spring.ChunkedListener;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchResponse;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchResultEntry;
import software.amazon.awssdk.services.sqs.model.DeleteMessageRequest;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.MessageSystemAttributeName;
import software.amazon.awssdk.services.sqs.model.SqsException;

@SuppressWarnings({"UnusedMethod", "EffectivelyPrivate"}) // The container calls the listeners.
class ReceivingStylesTest extends SqsTestBase {

    private static final String PAYLOAD = randomText(1, 40 * KIB);

    private final List<String> calls = new CopyOnWriteArrayList<>();

    private void assertCalls(int count, TestQueue queue, Object listener) {
        SqsApp app = listening(queue, listener, SMALL_CHUNKS);
        app.template().send(queue.name(), PAYLOAD);
        app.awaitNothingLeft(queue);
        assertThat(calls).hasSize(count).containsOnly(digest(PAYLOAD));
    }

    @SqsTest
    void aPlainSqsListenerGetsWholeMessages() {
        assertCalls(1, standardQueue(), new Object() {
            @SqsListener("${queue}")
            public void on(String payload) {
                calls.add(digest(payload));
            }
        });
    }

    @SqsTest
    void aMessageThatIsNotAcknowledgedByHandComesAgain() {
        assertCalls(2, standardQueue("VisibilityTimeout=600"), new Object() {
            @SqsListener(value = "${queue}", acknowledgementMode = "MANUAL")
            public void on(String payload, Acknowledgement acknowledgement, Visibility visibility) {
                calls.add(digest(payload));
                if (calls.size() == 2) {
                    acknowledgement.acknowledge();
                } else {
                    visibility.changeTo(1);
                }
            }
        });
    }

    @SqsTest
    void aListenerCanShortenItsVisibilityToRetryAtOnce() {
        assertCalls(2, standardQueue("VisibilityTimeout=600"), new Object() {
            @ChunkedListener("${queue}")
            public void on(String payload, Visibility visibility) {
                calls.add(digest(payload));
                if (calls.size() == 1) {
                    visibility.changeTo(0);
                    throw new IllegalStateException("Try again");
                }
            }
        });
    }

    @SqsTest
    void aListenerThatExtendsItsVisibilityKeepsTheWholePayload() {
        TestQueue deadLetters = standardQueue();
        TestQueue timer = standardQueue();
        assertCalls(1, standardQueue("VisibilityTimeout=4", deadLetters.asDeadLetterQueue(1)), new Object() {
            @ChunkedListener("${queue}")
            public void on(String payload, Visibility visibility) {
                visibility.changeTo(120);
                timer.awaitTimeOut(6);
                calls.add(digest(payload));
            }
        });
        assertThat(deadLetters.size()).isZero();
    }

    @SqsTest
    void aBatchListenerGetsWholeMessages() {
        assertCalls(1, fifoQueue(), new Object() {
            @ChunkedListener("${queue}")
            public void on(List<String> payloads) {
                payloads.forEach(payload -> calls.add(digest(payload)));
            }
        });
    }

    @SqsTest
    void aFutureThatFailsHasThePayloadRedelivered() {
        assertCalls(2, standardQueue("VisibilityTimeout=600"), new Object() {
            @ChunkedListener("${queue}")
            public CompletableFuture<Void> on(String payload, Visibility visibility) {
                calls.add(digest(payload));
                return calls.size() == 1
                        ? visibility.changeToAsync(1).thenRun(() -> {
                            throw new IllegalStateException("Fails once");
                        })
                        : visibility.changeToAsync(60);
            }
        });
    }

    @SqsTest
    void oneTemplateReceiveGetsTheWholeMessage() {
        TestQueue queue = standardQueue();
        SqsApp app = app("chunk4j.sqs.max-message-size=2KB");
        app.template().send(queue.name(), PAYLOAD);

        assertThat(app.template()
                        .receive(from -> from.queue(queue.name()).pollTimeout(Duration.ofSeconds(20)), String.class))
                .hasValueSatisfying(
                        message -> assertThat(digest(message.getPayload())).isEqualTo(digest(PAYLOAD)));

        app.awaitNothingLeft(queue);
        assertThat(app.template().receive(from -> from.queue(queue.name()).pollTimeout(Duration.ofSeconds(1))))
                .isEmpty();
    }

    @SqsTest
    void aReceiveGetsNoMoreMessagesOrAttributesThanItAskedFor() {
        TestQueue queue = standardQueue();
        SqsApp app = app(SMALL_CHUNKS);
        for (String payload : List.of(PAYLOAD, "a", PAYLOAD, "b", "c")) {
            app.template()
                    .send(to -> to.queue(queue.name())
                            .payload(payload)
                            .header("keep.this", "1")
                            .header("other", "2"));
        }
        SqsClient client = app.syncClient();

        patiently().until(() -> {
            List<Message> messages = client.receiveMessage(receive -> receive.queueUrl(queue.url())
                            .maxNumberOfMessages(1)
                            .messageAttributeNames("keep.*")
                            .messageSystemAttributeNames(MessageSystemAttributeName.SENT_TIMESTAMP))
                    .messages();
            assertThat(messages).hasSizeLessThanOrEqualTo(1).allSatisfy(message -> {
                assertThat(message.messageAttributes()).containsOnlyKeys("keep.this");
                assertThat(message.attributesAsStrings()).containsOnlyKeys("SentTimestamp");
                calls.add(digest(message.body()));
                client.deleteMessage(delete -> delete.queueUrl(queue.url()).receiptHandle(message.receiptHandle()));
            });
            return calls.size() == 5;
        });

        assertThat(calls).containsExactlyInAnyOrderElementsOf(Recorder.digestsOf(PAYLOAD, "a", PAYLOAD, "b", "c"));
        app.awaitNothingLeft(queue);
    }

    @SqsTest
    void aBatchOfVisibilityChangesReleasesThePartsWithTheHead() {
        TestQueue queue = standardQueue("VisibilityTimeout=600");
        SqsApp app = app(SMALL_CHUNKS);
        app.template().send(queue.name(), PAYLOAD);
        SqsClient client = app.syncClient();
        Message first = client.receiveMessage(
                        receive -> receive.queueUrl(queue.url()).waitTimeSeconds(20))
                .messages()
                .get(0);

        ChangeMessageVisibilityBatchResponse response =
                client.changeMessageVisibilityBatch(change -> change.queueUrl(queue.url())
                        .entries(ChangeMessageVisibilityBatchRequestEntry.builder()
                                .id("mine")
                                .receiptHandle(first.receiptHandle())
                                .visibilityTimeout(0)
                                .build()));

        assertThat(response.successful())
                .extracting(ChangeMessageVisibilityBatchResultEntry::id)
                .containsExactly("mine");
        assertThat(digest(take(client, queue).body())).isEqualTo(digest(PAYLOAD));
        app.awaitNothingLeft(queue);
    }

    @SqsTest
    void aDeleteThatFailsLeavesThePartsForTheRedelivery() {
        TestQueue queue = standardQueue("VisibilityTimeout=600");
        SqsApp app = app(SMALL_CHUNKS);
        app.template().send(queue.name(), PAYLOAD);
        AtomicBoolean failed = new AtomicBoolean();
        wire.intercept(request -> {
            if (request instanceof DeleteMessageRequest && !failed.getAndSet(true)) {
                throw StrictSqs.error(500, "InternalError", "Injected failure");
            }
            return request;
        });
        SqsClient client = app.syncClient();

        Message first = patiently()
                .until(
                        () -> client.receiveMessage(
                                        receive -> receive.queueUrl(queue.url()).visibilityTimeout(3))
                                .messages(),
                        messages -> !messages.isEmpty())
                .get(0);

        assertThatThrownBy(() -> client.deleteMessage(
                        delete -> delete.queueUrl(queue.url()).receiptHandle(first.receiptHandle())))
                .isInstanceOf(SqsException.class);

        assertThat(queue.size()).isEqualTo(7);
        assertThat(digest(take(client, queue).body())).isEqualTo(digest(PAYLOAD));
        app.awaitNothingLeft(queue);
    }

    @SqsTest
    void aFailedPollReachesTheCallerAsTheSdksOwnException() {
        SqsClient client = app().syncClient();
        String missing = standardQueue().url() + "-missing";
        assertThatThrownBy(() -> client.receiveMessage(receive -> receive.queueUrl(missing)))
                .isInstanceOf(software.amazon.awssdk.services.sqs.model.QueueDoesNotExistException.class);
    }
}
