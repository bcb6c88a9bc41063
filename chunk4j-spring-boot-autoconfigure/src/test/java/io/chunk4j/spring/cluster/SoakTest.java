package io.chunk4j.spring.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.jms.JmsBroker;
import io.chunk4j.spring.rig.S3Server;
import io.chunk4j.spring.sqs.SqsBackend;
import io.chunk4j.spring.store.PostgresServer;
import io.chunk4j.spring.store.RedisServer;
import io.chunk4j.spring.store.StoreServer;
import io.chunk4j.spring.support.Payloads;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The method and the figures are in docs/reliability.md. */
@Tag("soak")
@Timeout(value = 6, unit = TimeUnit.HOURS)
class SoakTest {

    private static final long SEED = Long.getLong("chunk4j.soak.seed", 1);
    private static final int PAYLOADS = Integer.getInteger("chunk4j.soak.payloads", 2000);
    private static final int KILLS = Integer.getInteger("chunk4j.soak.kills", 30);
    private static final int MAX_BURSTS_AHEAD = 3;
    private static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("chunk4j.soak.patience-seconds", 120));

    @Test
    void keepsThePromiseOnPostgres(@TempDir Path brokerData) throws Exception {
        soak("postgres", new PostgresServer(), brokerData);
    }

    @Test
    void keepsThePromiseOnRedis(@TempDir Path brokerData) throws Exception {
        soak("redis", new RedisServer(), brokerData);
    }

    @Test
    void keepsThePromiseWithNoStore(@TempDir Path brokerData) throws Exception {
        soak("no-store", null, brokerData);
    }

    private static void soak(String name, StoreServer store, Path brokerData) throws Exception {
        Instant start = Instant.now();
        Random random = new Random(SEED);
        try (store;
                JmsBroker broker = JmsBroker.Vendor.CLASSIC.start(brokerData);
                S3Server s3 = new S3Server();
                UnreliableNetwork network = new UnreliableNetwork(SqsBackend.endpoint(), SEED);
                Cluster cluster = new Cluster(
                        store,
                        broker,
                        s3,
                        5,
                        Path.of("target/cluster/soak-" + name),
                        "spring.cloud.aws.endpoint=" + network.endpoint(),
                        "test.failure-rate=0.01")) {
            cluster.startAll();
            List<Parcel> parcels = cluster.plan(SEED, PAYLOADS);
            int storeRestarts = 0;
            int brokerRestarts = 0;
            int s3Restarts = 0;
            for (int round = 0; round < KILLS; round++) {
                List<Parcel> burst = parcels.subList(round * PAYLOADS / KILLS, (round + 1) * PAYLOADS / KILLS);
                // Without this the backlog of a long run would grow for ever, and the heap could not be flat.
                if (!cluster.awaitDeliveries((round - MAX_BURSTS_AHEAD) * PAYLOADS / KILLS, PATIENCE)) {
                    break;
                }
                // Consumer 0 lives throughout, to show what leaks.
                int victim = random.nextInt(1, Cluster.SIZE);
                cluster.send(burst, burst.size() * random.nextInt(30, 90) / 100);
                if (store != null && round % 5 == 1) {
                    // The victim dies with parts that it could not store.
                    store.stop();
                    Thread.sleep(random.nextInt(500, 2000));
                    cluster.kill(victim);
                    store.start();
                    storeRestarts++;
                } else {
                    cluster.kill(victim);
                }
                if (round % 10 == 3) {
                    broker.close();
                    broker.start();
                    brokerRestarts++;
                }
                if (round % 10 == 7) {
                    s3.stop();
                    s3.start();
                    s3Restarts++;
                }
                cluster.start(victim, Version.TODAY);
            }

            cluster.awaitDeliveries(PATIENCE);

            Tally tally = cluster.tally();
            List<String> report = new ArrayList<>();
            report.add(
                    "Soak on %s, seed %d: %d MiB, %d kills, %d store restarts, %d broker restarts, %d S3 restarts, %d s"
                            .formatted(
                                    name,
                                    SEED,
                                    parcels.stream().mapToLong(Parcel::size).sum() / Payloads.MIB,
                                    KILLS,
                                    storeRestarts,
                                    brokerRestarts,
                                    s3Restarts,
                                    Duration.between(start, Instant.now()).toSeconds()));
            report.add("  requests to SQS by fault: " + network.counts());
            cluster.lanes.forEach(lane -> report.add("  " + lane + ": " + cluster.tally(lane)));
            report.add("  all: " + tally);
            System.out.println(String.join("\n", report));
            report.clear();
            Awaitility.await()
                    .atMost(PATIENCE)
                    .until(() -> tally.lost() > 0 || cluster.queues.size(Lane.SQS_BUCKET) == 0);
            report.add("  objects left behind on SQS: "
                    + cluster.bucket.keys().stream()
                            .filter(key -> key.startsWith("SQS"))
                            .count() + ", unfinished uploads: " + cluster.bucket.unfinishedUploads());
            report.add("  consumer 0, second and last quarter: " + usage(cluster.lines(0, ConsumerMain.USAGE)));
            if (tally.lost() > 0) {
                // Tells a payload that is stalled, and whole on the queue, from one that has lost a chunk.
                cluster.killAll();
                cluster.queues.drainAndDescribe().forEach(line -> report.add("  left: " + line));
            }
            System.out.println(String.join("\n", report));
            assertThat(tally)
                    .matches(Tally::keepsThePromise)
                    .extracting(Tally::delivered)
                    .isEqualTo(PAYLOADS);
        }
    }

    /** Compares medians, and leaves out the first quarter, in which pools and caches fill. */
    private static String usage(List<String> samples) {
        int quarter = Math.max(1, samples.size() / 4);
        List<String> names = List.of("MiB of heap", "threads", "open files");
        return IntStream.range(0, names.size())
                .mapToObj(field -> Stream.of(
                                samples.subList(quarter, 2 * quarter),
                                samples.subList(samples.size() - quarter, samples.size()))
                        .map(part -> part.stream()
                                .map(line -> Integer.valueOf(line.split(" ", 0)[field]))
                                .sorted()
                                .toList()
                                .get(quarter / 2)
                                .toString())
                        .collect(Collectors.joining(" and ", "", " " + names.get(field))))
                .collect(Collectors.joining(", "));
    }
}
