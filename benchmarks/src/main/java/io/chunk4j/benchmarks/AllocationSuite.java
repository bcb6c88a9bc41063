package io.chunk4j.benchmarks;

import static io.chunk4j.benchmarks.Data.MIB;

import com.sun.management.ThreadMXBean;
import io.chunk4j.spring.SqsChunking;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.Message;

/**
 * What chunk4j itself allocates, sends and has billed for one SQS payload. The client beneath it is a list in memory,
 * so that the SDK's allocations are not counted.
 */
final class AllocationSuite {

    private static final int BILLING_UNIT = 64 << 10;

    private AllocationSuite() {}

    static void run() {
        run("Allocation and requests on SQS", beans -> {}, "chunk4j.sqs.enabled=true");
        run(
                "The same with a bucket, whose own requests are not counted",
                beans -> beans.registerBean(ArrayBucket.class, ArrayBucket::new),
                "chunk4j.offload.bucket=bucket");
    }

    private static void run(
            String title, ApplicationContextInitializer<GenericApplicationContext> beans, String property) {
        Race.printHeading(
                title,
                "payload",
                "chunks",
                "wire bytes / size",
                "allocated to send / size",
                "allocated to receive / size",
                "billed requests, at most");
        try (ConfigurableApplicationContext application = Applications.withoutBrokers(beans, property)) {
            SqsChunking chunking = application.getBean(SqsChunking.class);
            measure(chunking, Data.json(5 * MIB));
            for (int size : List.of(5, 20, 100)) {
                Race.printRow(Stream.concat(Stream.of(size + " MiB JSON"), measure(chunking, Data.json(size * MIB)))
                        .toArray());
                Race.printRow(Stream.concat(
                                Stream.of(size + " MiB incompressible"), measure(chunking, Data.randomText(size * MIB)))
                        .toArray());
            }
        }
    }

    private static Stream<Object> measure(SqsChunking chunking, String payload) {
        ListClient queue = new ListClient();
        SqsClient client = chunking.wrap(queue);
        String url = "http://127.0.0.1/0/" + UUID.randomUUID();
        long start = allocated();
        client.sendMessage(send -> send.queueUrl(url).messageBody(payload));
        long sent = allocated();
        int[] sizes = queue.messages.stream()
                .mapToInt(message -> message.body().length())
                .toArray();
        Message whole = client.receiveMessage(
                        receive -> receive.queueUrl(url).waitTimeSeconds(20).visibilityTimeout(600))
                .messages()
                .get(0);
        client.deleteMessage(delete -> delete.queueUrl(url).receiptHandle(whole.receiptHandle()));
        long received = allocated();
        if (!whole.body().equals(payload)) {
            throw new IllegalStateException("What arrived is not what was sent");
        }
        // Each chunk is billed by its 64 KB pieces when sent and when received; the head and every ten parts are one
        // delete.
        int billed = 2
                        * Arrays.stream(sizes)
                                .map(size -> (size + BILLING_UNIT - 1) / BILLING_UNIT)
                                .sum()
                + 1
                + (sizes.length + 8) / 10;
        Function<Long, String> share = bytes -> String.format(Locale.ROOT, "%.3f", (double) bytes / payload.length());
        return Stream.of(
                sizes.length,
                share.apply(Arrays.stream(sizes).asLongStream().sum()),
                share.apply(sent - start),
                share.apply(received - sent),
                billed);
    }

    /** Returns what all live threads have allocated. chunk4j's threads idle for a minute before they end. */
    private static long allocated() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        return Arrays.stream(threads.getThreadAllocatedBytes(threads.getAllThreadIds()))
                .sum();
    }
}
