package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.jms.JmsBroker.deadLetters;
import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.report.TransportEvent;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** A queue that two brokers share, which send a head one way and its parts another. */
@ExtendWith(OutputCaptureExtension.class)
class SeveralBrokersTest {

    private static final int PAYLOADS = 4;

    @ParameterizedTest
    @CsvSource({"ARTEMIS_CLUSTER,true", "ARTEMIS_CLUSTER,false", "CLASSIC_NETWORK,true"})
    void everyPayloadIsDeliveredOnceWithASharedStore(BrokerPair.Kind kind, boolean nearListens) {
        deliversAll(kind, nearListens, JmsApp.newSharedStore());
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({
        "CLASSIC_NETWORK,false,false",
        "CLASSIC_NETWORK_WITH_SELECTORS,true,false",
        "CLASSIC_NETWORK_WITH_SELECTORS,false,false",
        "CLASSIC_NETWORK_WITH_SELECTORS,true,true"
    })
    void aNetworkThatKeepsChunksTogetherNeedsNoStore(BrokerPair.Kind kind, boolean nearListens, boolean hasStore) {
        deliversAll(kind, nearListens, hasStore ? JmsApp.newSharedStore() : List.of());
    }

    private static void deliversAll(BrokerPair.Kind kind, boolean nearListens, List<String> store) {
        try (BrokerPair pair = BrokerPair.start(kind);
                JmsApp far = new JmsApp(pair.far(), store, Inbox.class, "queue=" + pair.queue());
                JmsApp near = new JmsApp(
                        pair.near(),
                        SMALL_CHUNKS,
                        store,
                        Inbox.class,
                        "queue=" + pair.queue(),
                        "spring.jms.listener.auto-startup=" + nearListens)) {
            pair.awaitFarConsumer(nearListens);

            List<String> sent = send(near, pair.queue());

            eventually().untilAsserted(() -> assertThat(calls(near, far)).containsExactlyInAnyOrderElementsOf(sent));
            eventually().until(() -> pair.depth(pair.queue()) == 0);
            assertThat(pair.depth(deadLetters(pair.queue()))).isZero();
            assertThat(Stream.of(near, far).flatMap(app -> app.reported(TransportEvent.GivenUp.class).stream()))
                    .isEmpty();
            if (!store.isEmpty()) {
                near.awaitEmptyStore();
            }
        }
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({"ARTEMIS_CLUSTER,true", "ARTEMIS_CLUSTER,false", "CLASSIC_NETWORK,true"})
    void withoutAStoreEveryChunkIsKeptAndTheErrorNamesTheCure(
            BrokerPair.Kind kind, boolean nearListens, CapturedOutput log) {
        String impatient = "chunk4j.jms.part-timeout=1s";
        try (BrokerPair pair = BrokerPair.start(kind);
                JmsApp far = new JmsApp(pair.far(), impatient, Inbox.class, "queue=" + pair.queue());
                JmsApp near = new JmsApp(
                        pair.near(),
                        SMALL_CHUNKS,
                        impatient,
                        Inbox.class,
                        "queue=" + pair.queue(),
                        "spring.jms.listener.auto-startup=" + nearListens)) {
            pair.awaitFarConsumer(nearListens);

            List<String> sent = send(near, pair.queue());
            int chunksEach =
                    near.reported(TransportEvent.Sent.class).get(0).payload().count();

            eventually().untilAsserted(() -> {
                assertThat(log).contains("In a cluster or a network of brokers", "set chunk4j.store.type");
                assertThat(pair.depth(deadLetters(pair.queue())))
                        .isGreaterThanOrEqualTo(PAYLOADS - calls(near, far).size());
                assertThat(pair.depth(pair.queue()) + pair.depth(deadLetters(pair.queue())))
                        .isEqualTo(
                                (long) chunksEach * (PAYLOADS - calls(near, far).size()));
            });
            assertThat(sent).containsAll(calls(near, far));
        }
    }

    private static List<String> send(JmsApp app, String queue) {
        return IntStream.range(0, PAYLOADS)
                .mapToObj(seed -> app.send(queue, seed, 100 * KIB))
                .toList();
    }

    private static List<String> calls(JmsApp... apps) {
        return Stream.of(apps)
                .flatMap(app -> app.bean(Inbox.class).calls.stream())
                .toList();
    }
}
