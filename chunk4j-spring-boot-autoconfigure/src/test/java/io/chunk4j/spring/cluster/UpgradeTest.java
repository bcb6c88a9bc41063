package io.chunk4j.spring.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.jms.JmsBroker;
import io.chunk4j.spring.store.PostgresServer;
import io.chunk4j.spring.store.RedisServer;
import io.chunk4j.spring.store.StoreServer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the last release, in JVMs of its own, against today's code. */
@Tag("upgrade")
@Timeout(600)
class UpgradeTest {

    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final List<String> NEW_ATTRIBUTES = List.of("chunk4j.trail", "chunk4j.wanted");
    private static final JmsBroker BROKER = JmsBroker.Vendor.CLASSIC.shared();

    @ParameterizedTest
    @CsvSource({"RELEASED, TODAY", "TODAY, RELEASED"})
    void oneVersionReadsWhatTheOtherSends(Version sender, Version consumer) throws Exception {
        try (Cluster cluster = new Cluster(null, BROKER, 300, Path.of("target/cluster/from-" + sender))) {
            cluster.sendFrom(sender, 1, 60);

            cluster.start(0, consumer);

            cluster.awaitDeliveries(PATIENCE);
            awaitEmptyQueues(cluster);
            assertThat(cluster.tally()).isEqualTo(Tally.eachOnce(60));
        }
    }

    @ParameterizedTest
    @CsvSource({"jdbc, RELEASED, TODAY", "redis, RELEASED, TODAY", "jdbc, TODAY, RELEASED", "redis, TODAY, RELEASED"})
    void oneVersionDeliversThePartsThatTheOtherStored(String type, Version writer, Version reader) throws Exception {
        try (StoreServer store = type.equals("jdbc") ? new PostgresServer() : new RedisServer();
                Cluster cluster = new Cluster(store, BROKER, 10, Path.of("target/cluster/" + type + "-" + writer))) {
            List<Lane> lanes = List.of(Lane.SQS_STANDARD, Lane.SQS_FIFO, Lane.JMS_STORE);
            cluster.start(0, writer, "test.hang=true");
            cluster.send(
                    lanes.stream()
                            .map(lane -> new Parcel(lanes.indexOf(lane), lane, 0, 4 * Cluster.CHUNK_SIZE, 1))
                            .toList(),
                    lanes.size());
            // Each listener has its payload, and only the head is still on the broker.
            Awaitility.await().atMost(PATIENCE).untilAsserted(() -> {
                assertThat(cluster.output(0)
                                .lines()
                                .filter(line -> line.startsWith(ConsumerMain.HANGING))
                                .distinct())
                        .hasSameSizeAs(lanes);
                assertThat(lanes).extracting(cluster.queues::size).containsOnly(1L);
            });
            cluster.kill(0);
            assertThat(store.storedChunks()).isGreaterThanOrEqualTo(4L * lanes.size());

            cluster.start(0, reader);

            cluster.awaitDeliveries(PATIENCE);
            assertThat(cluster.tally()).matches(tally -> tally.keepsThePromise() && tally.delivered() == lanes.size());
            awaitEmptyQueues(cluster);
            Awaitility.await().atMost(PATIENCE).until(() -> store.storedChunks() == 0);
        }
    }

    /** The release passes nothing on, so what it holds waits until it is replaced, as it is in a rolling deploy. */
    @Test
    void aReleasedConsumerAmongNewOnesWithNoStoreLosesAndMisreadsNothing() throws Exception {
        try (Cluster cluster = new Cluster(null, null, 10, Path.of("target/cluster/mixed"))) {
            cluster.start(0, Version.RELEASED, "test.show-attributes=true");
            cluster.start(1, Version.TODAY);
            cluster.start(2, Version.TODAY);

            // Goes on until the release has met both kinds of message that it does not know.
            List<Parcel> parcels = cluster.plan(3, 400);
            int sent = 0;
            do {
                cluster.send(parcels.subList(sent, sent + 20), 20);
                sent += 20;
                cluster.awaitDeliveries(Duration.ofSeconds(3));
            } while (sent < parcels.size() && !NEW_ATTRIBUTES.stream().allMatch(cluster.output(0)::contains));
            assertThat(cluster.output(0)).contains(NEW_ATTRIBUTES).doesNotContain("Refused a message");
            cluster.kill(0);
            cluster.start(0, Version.TODAY);

            cluster.awaitDeliveries(PATIENCE);
            assertThat(cluster.tally())
                    .matches(Tally::keepsThePromise)
                    .extracting(Tally::delivered)
                    .isEqualTo(sent);
        }
    }

    private static void awaitEmptyQueues(Cluster cluster) {
        Awaitility.await()
                .atMost(PATIENCE)
                .untilAsserted(() -> assertThat(cluster.lanes)
                        .extracting(cluster.queues::size)
                        .containsOnly(0L));
    }
}
