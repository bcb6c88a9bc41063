package io.chunk4j.spring.sqs;

import static org.assertj.core.api.Assertions.assertThat;

import io.awspring.cloud.sqs.listener.SqsHeaders;
import io.awspring.cloud.sqs.listener.Visibility;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.support.Payloads;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.awaitility.Awaitility;
import org.springframework.messaging.Message;

/** A listener on the queue named by the property "queue", which records its calls. */
public final class Recorder {

    private final List<Message<String>> calls = new CopyOnWriteArrayList<>();
    private final Consumer<Message<String>> work;

    public Recorder() {
        this(message -> {});
    }

    /** The work runs after the call is recorded, and may throw. */
    public Recorder(Consumer<Message<String>> work) {
        this.work = work;
    }

    @ChunkedListener(value = "${queue}", concurrency = "${concurrency:}")
    public void onMessage(Message<String> message) {
        calls.add(message);
        work.accept(message);
    }

    public List<Message<String>> calls() {
        return calls;
    }

    public List<String> digests() {
        return calls.stream().map(call -> Payloads.digest(call.getPayload())).toList();
    }

    public void awaitCalls(int count) {
        Awaitility.await()
                .atMost(Duration.ofMinutes(2))
                .untilAsserted(
                        () -> assertThat(calls.size()).as("listener calls").isGreaterThanOrEqualTo(count));
    }

    /**
     * Has a message time out in a second. A queue can then have a long timeout, so that a call which succeeds is never
     * repeated, however slow the machine.
     */
    public static void timeOutSoon(Message<?> message) {
        message.getHeaders()
                .get(SqsHeaders.SQS_VISIBILITY_TIMEOUT_HEADER, Visibility.class)
                .changeTo(1);
    }

    public static List<String> digestsOf(String... payloads) {
        return digestsOf(List.of(payloads));
    }

    public static List<String> digestsOf(List<String> payloads) {
        return payloads.stream().map(Payloads::digest).toList();
    }
}
