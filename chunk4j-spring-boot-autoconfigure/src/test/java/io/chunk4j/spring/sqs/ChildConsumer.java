package io.chunk4j.spring.sqs;

import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.support.ChildJvm;
import io.chunk4j.spring.support.Payloads;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.messaging.Message;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequest;

/** A consumer in a JVM of its own, which prints what happens to it. Its arguments are its properties. */
public final class ChildConsumer {

    static final String READY = "READY";
    static final String CHUNK = "CHUNK ";
    static final String CALL = "CALL ";
    static final String DELETING = "DELETING";
    static final String DELETING_PARTS = "DELETING PARTS";
    static final String REFUSED = "REFUSED ";

    private final String hang = System.getProperty("hang", "");
    private final AtomicInteger running = new AtomicInteger();

    private ChildConsumer() {}

    static ChildJvm start(TestQueue queue, String... arguments) {
        return new ChildJvm(
                ChildConsumer.class,
                Stream.of(
                                List.of(
                                        "queue=" + queue.name(),
                                        "-Dlocalstack.endpoint=" + SqsBackend.endpoint(),
                                        "-Dchunk4j.test.localstack=true"),
                                List.of(arguments))
                        .flatMap(List::stream)
                        .toList());
    }

    public static void main(String[] properties) throws InterruptedException {
        ChildJvm.exitWithParent();
        ChildConsumer consumer = new ChildConsumer();
        StrictSqs wire = new StrictSqs().withoutRecording();
        AtomicInteger deletes = new AtomicInteger();
        wire.intercept(request -> {
            // The first delete is that of the note which asks for the parts.
            if (consumer.hang.equals("passing") && request instanceof DeleteMessageBatchRequest && deletes.get() > 0) {
                System.out.println(DELETING);
                consumer.hangIf("passing");
            }
            if (request instanceof DeleteMessageBatchRequest && deletes.incrementAndGet() > 1) {
                System.out.println(DELETING_PARTS);
                consumer.hangIf("deleting");
            }
            return request;
        });
        BeanPostProcessor printer = new BeanPostProcessor() {
            @Override
            public Object postProcessAfterInitialization(Object bean, String name) {
                if (bean instanceof ChunkRuntime runtime) {
                    runtime.reporter().addObserver(ChildConsumer::print);
                }
                return bean;
            }
        };
        try (SqsApp unused = new SqsApp(
                wire,
                Stream.concat(Stream.of(consumer, printer), Arrays.stream(properties))
                        .toArray())) {
            System.out.println(READY);
            new CountDownLatch(1).await();
        }
    }

    private static void print(TransportEvent event) {
        if (event instanceof TransportEvent.ChunkReceived chunk) {
            System.out.println(CHUNK + chunk.index());
        } else if (event instanceof TransportEvent.Corrupt corrupt) {
            System.out.println(REFUSED + corrupt.reason());
        }
    }

    @ChunkedListener("${queue}")
    public void onMessage(Message<String> message) {
        System.out.println("RUNNING " + running.incrementAndGet());
        System.out.println(CALL + Payloads.digest(message.getPayload()));
        hangIf("listener");
        running.decrementAndGet();
    }

    private void hangIf(String destinationId) {
        if (hang.equals(destinationId)) {
            SqsTestBase.takeTime(Long.MAX_VALUE);
        }
    }
}
