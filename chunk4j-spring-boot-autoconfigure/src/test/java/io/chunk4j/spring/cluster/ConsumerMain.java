package io.chunk4j.spring.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.management.UnixOperatingSystemMXBean;
import io.awspring.cloud.autoconfigure.sqs.SqsAsyncClientCustomizer;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.Transport;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.StrictSqs;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.messaging.handler.annotation.Header;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;

/** One instance of an application that listens on every lane. Its arguments are properties. */
public final class ConsumerMain {

    static final String HANGING = "HANGING ";

    /** Begins a line with the live heap in MiB, the threads and the open files. */
    static final String USAGE = "USAGE ";

    private ConsumerMain() {}

    static class Work {
        @Value("${test.journal}")
        String journal;

        @Value("${test.failure-rate:0}")
        double failureRate;

        @Value("${test.hang:false}")
        boolean hang;

        /** The journal is written last, so a payload that is acknowledged any sooner is lost to a kill or a failure. */
        void handle(String payload, String number) throws InterruptedException, IOException {
            if (hang) {
                System.out.println(HANGING + number);
                Thread.currentThread().join();
            }
            Thread.sleep(ThreadLocalRandom.current().nextInt(30));
            if (ThreadLocalRandom.current().nextDouble() < failureRate) {
                throw new IllegalStateException("The listener fails, as it was told to");
            }
            new Journal(Path.of(journal)).add(Integer.parseInt(number), payload);
        }
    }

    static final class OnSqs extends Work {
        @Bean
        static SqsAsyncClientCustomizer strict(@Value("${test.show-attributes:false}") boolean showAttributes) {
            StrictSqs wire = new StrictSqs().withoutRecording();
            wire.interceptResponses((request, response) -> {
                if (showAttributes && response instanceof ReceiveMessageResponse received) {
                    received.messages()
                            .forEach(message -> System.out.println(
                                    message.messageAttributes().keySet()));
                }
                return response;
            });
            return SqsApp.behind(wire);
        }

        @ChunkedListener(value = "${test.SQS_STANDARD}", transport = Transport.SQS)
        void standard(String payload, @Header("number") String number) throws InterruptedException, IOException {
            handle(payload, number);
        }

        @ChunkedListener(value = "${test.SQS_FIFO}", transport = Transport.SQS)
        void fifo(String payload, @Header("number") String number) throws InterruptedException, IOException {
            handle(payload, number);
        }
    }

    @ConditionalOnProperty("test.JMS_TRANSACTION")
    static final class OnJms extends Work {
        @ChunkedListener(value = "${test.JMS_TRANSACTION}", transport = Transport.JMS)
        void transaction(String payload, @Header("number") String number) throws InterruptedException, IOException {
            handle(payload, number);
        }
    }

    @ConditionalOnProperty("test.JMS_STORE")
    static final class OnJmsInTheStore extends Work {
        @ChunkedListener(value = "${test.JMS_STORE}", transport = Transport.JMS)
        void store(String payload, @Header("number") String number) throws InterruptedException, IOException {
            handle(payload, number);
        }
    }

    @ConditionalOnProperty("test.SQS_BUCKET")
    static final class ThroughTheBucket extends Work {
        @ChunkedListener(value = "${test.SQS_BUCKET}", transport = Transport.SQS)
        void sqs(InputStream payload, @Header("number") String number) throws InterruptedException, IOException {
            handle(new String(payload.readAllBytes(), UTF_8), number);
        }

        @ChunkedListener(value = "${test.JMS_BUCKET}", transport = Transport.JMS)
        void jms(String payload, @Header("number") String number) throws InterruptedException, IOException {
            handle(payload, number);
        }
    }

    public static void main(String[] properties) throws InterruptedException {
        Instance.start(properties, OnSqs.class, OnJms.class, OnJmsInTheStore.class, ThroughTheBucket.class);
        while (true) {
            Thread.sleep(10_000);
            System.gc();
            long files = ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean system
                    ? system.getOpenFileDescriptorCount()
                    : 0;
            System.out.println(USAGE
                    + (ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 20) + " "
                    + ManagementFactory.getThreadMXBean().getThreadCount() + " " + files);
        }
    }
}
