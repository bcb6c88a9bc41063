package io.chunk4j.spring.rig;

import static org.assertj.core.api.Assertions.assertThat;

import io.awspring.cloud.sqs.listener.SqsHeaders;
import io.awspring.cloud.sqs.listener.Visibility;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.jms.JmsBroker;
import io.chunk4j.spring.support.Payloads;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.springframework.messaging.handler.annotation.Headers;

/** The digests of what listeners on the queue named by the property "queue" have handled. */
public final class Calls {
    /** Runs before a call is recorded, and may throw. */
    public interface Work {
        void run(int call) throws Exception;
    }

    private final List<String> digests = new CopyOnWriteArrayList<>();
    private final AtomicInteger started = new AtomicInteger();
    private final Work work;

    public Calls() {
        this(call -> {});
    }

    public Calls(Work work) {
        this.work = work;
    }

    /** A listener that takes text. */
    public record OfText(Calls calls) {
        @ChunkedListener("${queue}")
        public void on(String payload, @Headers Map<String, Object> headers) throws Exception {
            calls.handle(() -> Payloads.digest(payload), headers);
        }
    }

    /** A listener that takes an array. */
    public record OfBytes(Calls calls) {
        @ChunkedListener("${queue}")
        public void on(byte[] payload, @Headers Map<String, Object> headers) throws Exception {
            calls.handle(() -> Payloads.digest(payload), headers);
        }
    }

    /** A listener that takes a stream. */
    public record OfStream(Calls calls) {
        @ChunkedListener("${queue}")
        public void on(InputStream payload, @Headers Map<String, Object> headers) throws Exception {
            calls.handle(() -> Payloads.digest(payload.readAllBytes()), headers);
        }
    }

    private void handle(Callable<String> digest, Map<String, Object> headers) throws Exception {
        try {
            work.run(started.incrementAndGet());
            digests.add(digest.call());
        } catch (Exception e) {
            if (headers.get(SqsHeaders.SQS_VISIBILITY_TIMEOUT_HEADER) instanceof Visibility visibility) {
                visibility.changeTo(1);
            }
            throw e;
        }
    }

    public int started() {
        return started.get();
    }

    public List<String> await(int count) {
        JmsBroker.eventually().untilAsserted(() -> assertThat(digests).hasSizeGreaterThanOrEqualTo(count));
        return digests;
    }

    public List<String> digests() {
        return digests;
    }

    /** Returns the digests of texts and arrays. */
    public static List<String> of(Object... payloads) {
        return Stream.of(payloads)
                .map(payload ->
                        payload instanceof byte[] bytes ? Payloads.digest(bytes) : Payloads.digest((String) payload))
                .toList();
    }
}
