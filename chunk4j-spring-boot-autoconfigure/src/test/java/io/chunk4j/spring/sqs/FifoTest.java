package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.sqs.Recorder.digestsOf;
import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.randomText;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;

class FifoTest extends SqsTestBase {

    @SqsTest
    void aWaitingHeadKeepsItsGroupInOrderAndHoldsUpNoOther() {
        TestQueue queue = fifoQueue();
        String payload = randomText(1, 24 * 500);
        List<String> chunks = chop(payload, 24);
        queue.put("before", "a");
        queue.put(chunks.get(0), "a");
        queue.put("after", "a");
        chunks.subList(2, 25).forEach(queue::put);
        Recorder listener = new Recorder();
        SqsApp app = listening(queue, listener);

        listener.awaitCalls(1);
        queue.put("other group", "b");
        listener.awaitCalls(2);
        queue.put(chunks.get(1));

        app.awaitNothingLeft(queue);
        assertThat(listener.digests()).isEqualTo(digestsOf("before", "other group", payload, "after"));
    }

    @SqsTest
    void whatWaitsBehindAFailedMessageDoesNotOvertakeIt() {
        TestQueue queue = fifoQueue("VisibilityTimeout=600");
        String payload = randomText(1, 2000);
        List<String> chunks = chop(payload, 2);
        queue.put("fails once", "a");
        queue.put(chunks.get(0), "a");
        queue.put("last", "a");
        AtomicBoolean failed = new AtomicBoolean();
        Recorder listener = new Recorder(message -> {
            if (!failed.getAndSet(true)) {
                chunks.subList(1, 3).forEach(queue::put);
                Recorder.timeOutSoon(message);
                throw new IllegalStateException("Fails once");
            }
        });

        listening(queue, listener).awaitNothingLeft(queue);

        assertThat(listener.digests()).isEqualTo(digestsOf("fails once", "fails once", payload, "last"));
    }

    @SqsTest
    void identicalSlicesSurviveContentBasedDeduplication() {
        TestQueue queue = fifoQueue("ContentBasedDeduplication=true");
        Recorder listener = new Recorder();
        SqsApp app = listening(queue, listener, "chunk4j.compression=none");
        String payload = "a".repeat(5_000_000);

        app.template().send(queue.name(), payload);

        app.awaitNothingLeft(queue);
        assertThat(listener.digests()).isEqualTo(digestsOf(payload));
    }

    @SqsTest
    void theSameDeduplicationIdOrContentGivesOneCall() {
        for (String id : Arrays.asList("same", null)) {
            TestQueue queue = fifoQueue("ContentBasedDeduplication=" + (id == null));
            String payload = randomText(1, 30 * KIB);
            SqsClient sender = app(SMALL_CHUNKS).syncClient();
            for (int i = 0; i < 2; i++) {
                sender.sendMessage(send -> send.queueUrl(queue.url())
                        .messageBody(payload)
                        .messageGroupId("g")
                        .messageDeduplicationId(id));
            }
            Recorder listener = new Recorder();

            listening(queue, listener).awaitNothingLeft(queue);

            assertThat(listener.digests()).isEqualTo(digestsOf(payload));
        }
    }

    @SqsTest
    void aSendThatIsRetriedUnderItsDeduplicationIdAfterFailingHalfwayIsDelivered() {
        TestQueue queue = fifoQueue();
        Recorder listener = new Recorder();
        SqsApp app = listening(queue, listener, SMALL_CHUNKS);
        AtomicInteger sends = new AtomicInteger();
        wire.intercept(request -> {
            if (request instanceof SendMessageRequest && sends.incrementAndGet() == 3) {
                throw StrictSqs.error(500, "InternalError", "Injected failure");
            }
            return request;
        });
        String payload = randomText(1, 35 * KIB);
        Runnable send = () -> app.template()
                .send(to -> to.queue(queue.name())
                        .payload(payload)
                        .messageGroupId("g")
                        .messageDeduplicationId("d"));

        assertThatThrownBy(send::run).rootCause().hasMessageContaining("Injected failure");
        send.run();

        app.awaitNothingLeft(queue);
        assertThat(listener.digests()).isEqualTo(digestsOf(payload));
    }

    @SqsTest
    void aBacklogInOneGroupWithASlowListenerStaysInOrderAndOutOfTheDeadLetterQueue() {
        TestQueue deadLetters = fifoQueue();
        TestQueue queue = fifoQueue("VisibilityTimeout=600", deadLetters.asDeadLetterQueue(3));
        SqsApp sender = app("chunk4j.sqs.max-message-size=1KB");
        // ElasticMQ searches all groups in flight again for every change of visibility, and cannot keep up with 800.
        int count = SqsBackend.isLocalStack() ? 200 : 25;
        List<String> payloads =
                IntStream.range(0, count).mapToObj(i -> randomText(i, 3000)).toList();
        payloads.forEach(payload -> sender.template()
                .send(to -> to.queue(queue.name()).payload(payload).messageGroupId("g")));
        assertThat(queue.size()).isEqualTo(5 * count);
        Recorder listener = new Recorder(message -> takeTime(10_000 / count));

        SqsApp app = listening(queue, listener, "chunk4j.stitch.max-time=5s");

        listener.awaitCalls(count);
        app.awaitNothingLeft(queue);
        assertThat(listener.digests()).isEqualTo(digestsOf(payloads));
        assertThat(deadLetters.size()).isZero();
    }
}
