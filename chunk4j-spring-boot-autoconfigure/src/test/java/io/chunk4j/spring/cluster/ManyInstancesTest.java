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

@Timeout(600)
class ManyInstancesTest {

    private static final Duration PATIENCE = Duration.ofMinutes(2);

    @Test
    void threeJvmsOnOneStoreDeliverEachPayloadOnceAndInFifoOrder() throws Exception {
        try (StoreServer store = new PostgresServer();
                Cluster cluster = new Cluster(store, null, 300, Path.of("target/cluster/calm"))) {
            cluster.startAll();
            cluster.send(cluster.plan(1, 60), 0);

            cluster.awaitDeliveries(PATIENCE);

            assertNothingLeft(cluster, store);
            assertThat(cluster.tally()).isEqualTo(Tally.eachOnce(60));
            assertThat(cluster.journal.calls().stream().map(Journal.Call::pid).distinct())
                    .hasSizeGreaterThan(1);
        }
    }

    @Tag("slow")
    @Test
    void nothingIsLostCorruptOrReorderedWhileJvmsAreKilled() throws Exception {
        try (StoreServer store = new RedisServer();
                Cluster cluster = new Cluster(store, null, 3, Path.of("target/cluster/kills"))) {
            cluster.startAll();
            List<Parcel> parcels = cluster.plan(2, 30 * Cluster.SIZE);
            for (int number = 0; number < Cluster.SIZE; number++) {
                cluster.send(parcels.subList(30 * number, 30 * (number + 1)), 20);
                cluster.kill(number);
                cluster.start(number, Version.TODAY);
            }

            cluster.awaitDeliveries(PATIENCE);

            // A kill between deleting a head and finishing its payload leaves parts, which only retention removes.
            cluster.queues.awaitEmptySqsQueues();
            store.elapse(Duration.ofDays(30));
            assertNothingLeft(cluster, store);
            System.out.println(cluster.tally());
            assertThat(cluster.tally())
                    .matches(Tally::keepsThePromise)
                    .extracting(Tally::delivered)
                    .isEqualTo(parcels.size());
        }
    }

    /** Shows that the soak would notice. */
    @Test
    @Tag("slow")
    void whatAListenerAlwaysFailsOnIsCountedAsDeadLetteredOnEveryLane() throws Exception {
        try (Cluster cluster =
                new Cluster(null, JmsBroker.Vendor.CLASSIC.shared(), 1, Path.of("target/cluster/failing"))) {
            cluster.start(0, Version.TODAY, "test.failure-rate=1");

            cluster.send(cluster.plan(1, cluster.lanes.size()), 0);

            Awaitility.await()
                    .atMost(PATIENCE)
                    .untilAsserted(() -> assertThat(cluster.lanes)
                            .extracting(cluster::tally)
                            .allMatch(tally ->
                                    tally.deadLettered() == 1 && tally.lost() == 0 && !tally.keepsThePromise()));
        }
    }

    private static void assertNothingLeft(Cluster cluster, StoreServer store) {
        cluster.queues.awaitEmptySqsQueues();
        Awaitility.await()
                .atMost(PATIENCE)
                .untilAsserted(() -> assertThat(store.storedChunks()).isZero());
    }
}
