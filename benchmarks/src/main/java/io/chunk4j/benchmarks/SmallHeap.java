package io.chunk4j.benchmarks;

import static io.chunk4j.benchmarks.Data.MIB;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.ChunkedTemplate;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.net.URI;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.io.InputStreamSource;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;

/** Sends itself streams of two sizes, and prints a row for each. Its arguments are the two servers, and a bucket or nothing. */
public final class SmallHeap {

    private SmallHeap() {}

    record Listener(Arrivals arrivals) {
        @ChunkedListener("${queue}")
        public void on(InputStream payload) throws IOException {
            arrivals.add(checksum(payload));
        }
    }

    public static void main(String[] arguments) throws Exception {
        Servers servers = new Servers("", URI.create(arguments[0]), URI.create(arguments[1]), () -> {});
        String queue = UUID.randomUUID().toString();
        Arrivals arrivals = new Arrivals();
        try (ConfigurableApplicationContext application = Applications.start(
                true,
                beans -> {
                    beans.registerBean(Listener.class, () -> new Listener(arrivals));
                    beans.registerBean(
                            SqsAsyncClient.class,
                            () -> SqsAsyncClient.builder()
                                    .endpointOverride(servers.sqs())
                                    .region(Region.US_EAST_1)
                                    .credentialsProvider(StaticCredentialsProvider.create(
                                            AwsBasicCredentials.create("test", "test")))
                                    .build());
                    beans.registerBean(
                            S3Client.class,
                            () -> servers.configure(S3Client.builder()).build());
                },
                "queue=" + queue,
                "chunk4j.offload.bucket=" + arguments[2],
                "chunk4j.max-payload-size=4GB",
                "spring.cloud.aws.endpoint=" + servers.sqs(),
                "spring.cloud.aws.sqs.listener.poll-timeout=1s",
                "spring.autoconfigure.exclude=" + Applications.CLASSIC + "," + Applications.ARTEMIS)) {
            byte[] block = Arrays.copyOf(Data.json(4 * MIB).getBytes(UTF_8), 4 * MIB);
            // The first is a warm-up.
            for (int blocks : List.of(50, 77, 768)) {
                InputStreamSource source = () -> new SequenceInputStream(
                        Collections.enumeration(Stream.generate(() -> new ByteArrayInputStream(block))
                                .limit(blocks)
                                .toList()));
                List<String> expected = List.of(checksum(source.getInputStream()));
                Race.Contender transfer = () -> arrivals.time(
                        () -> application.getBean(ChunkedTemplate.class).send(queue, source), expected);
                long nanos = transfer.run();
                if (blocks > 50) {
                    Race.printRow(
                            arguments[2].isEmpty() ? "chunks on SQS" : "a bucket",
                            4 * blocks,
                            String.format(Locale.ROOT, "%.1f", nanos / 1e9),
                            mostLiveHeap(transfer) / MIB);
                }
            }
        }
        System.exit(0);
    }

    private static String checksum(InputStream stream) throws IOException {
        CRC32C crc = new CRC32C();
        return stream.transferTo(new CheckedOutputStream(OutputStream.nullOutputStream(), crc)) + ":" + crc.getValue();
    }

    /** Has a run of its own, since the full collections that it forces would spoil the time. */
    private static long mostLiveHeap(Race.Contender transfer) throws Exception {
        FutureTask<Long> run = new FutureTask<>(transfer::run);
        new Thread(run).start();
        long most = 0;
        while (!run.isDone()) {
            Thread.sleep(100);
            System.gc();
            most = Math.max(
                    most,
                    ManagementFactory.getMemoryPoolMXBeans().stream()
                            .filter(pool -> pool.getType() == MemoryType.HEAP)
                            .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                            .sum());
        }
        run.get();
        return most;
    }
}
