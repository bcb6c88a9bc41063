package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.jms.JmsBroker.unchecked;
import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.jms.JmsBroker.Vendor;
import io.chunk4j.spring.support.Payloads;
import java.util.List;
import org.apache.activemq.artemis.api.core.RoutingType;
import org.apache.activemq.artemis.api.core.SimpleString;
import org.apache.activemq.artemis.core.config.BridgeConfiguration;
import org.apache.activemq.artemis.core.config.DivertConfiguration;
import org.apache.activemq.artemis.core.server.impl.AddressInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways in which Artemis copies, merges and forwards messages. */
class ArtemisRoutingTest {

    private final ArtemisBroker broker = (ArtemisBroker) Vendor.ARTEMIS.shared();
    private final String source = broker.newQueue();
    private final String copies = broker.newQueue();

    @Test
    void aDivertsCopyIsDeliveredBesideTheOriginal() throws Exception {
        divert();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS)) {
            String sent = app.send(source, 1, 100 * KIB);

            for (String queue : List.of(source, copies)) {
                assertThat(Payloads.digest((byte[]) app.template().receiveAndConvert(queue)))
                        .isEqualTo(sent);
                broker.awaitDrained(queue);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"2,true", "3,true", "3,false"})
    void eachOfSeveralCopiesInOneQueueIsDelivered(int diverts, boolean transacted) throws Exception {
        for (int i = 0; i < diverts; i++) {
            divert();
        }
        try (JmsApp app = new JmsApp(
                broker,
                SMALL_CHUNKS,
                Inbox.class,
                "queue=" + copies,
                "spring.jms.listener.session.transacted=" + transacted)) {
            String sent = app.send(source, 1, 100 * KIB);

            assertThat(app.bean(Inbox.class).await(diverts)).hasSize(diverts).containsOnly(sent);
            broker.awaitDrained(copies);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSubscriberToSeveralTopicsGetsTheCopyFromEach(boolean durable) throws Exception {
        String prefix = JmsBroker.newName("topics");
        for (String topic : List.of(".a", ".b")) {
            broker.server().addAddressInfo(new AddressInfo(SimpleString.of(prefix + topic), RoutingType.MULTICAST));
        }
        broker.server()
                .deployDivert(new DivertConfiguration()
                        .setName(prefix)
                        .setAddress(prefix + ".a")
                        .setForwardingAddress(prefix + ".b"));
        List<String> subscription =
                List.of("spring.jms.subscription-durable=" + durable, "spring.jms.client-id=" + prefix);
        try (JmsApp sender = new JmsApp(broker, SMALL_CHUNKS, "spring.jms.pub-sub-domain=true");
                JmsApp app = new JmsApp(
                        broker,
                        Inbox.class,
                        "queue=" + prefix + ".*",
                        "spring.jms.pub-sub-domain=true",
                        subscription,
                        JmsApp.newSharedStore())) {
            eventually().until(() -> broker.subscribers(prefix + ".*") == 1);

            String sent = sender.send(prefix + ".a", 1, 100 * KIB);

            assertThat(app.bean(Inbox.class).await(2)).containsExactly(sent, sent);
            app.awaitEmptyStore();
        }
    }

    @Test
    void aBridgeToAnotherBrokerForwardsTheWholePayload() throws Exception {
        try (ArtemisBroker near = new ArtemisBroker(null)) {
            near.start(configuration -> unchecked(() -> configuration.addConnectorConfiguration("far", broker.url())));
            near.createQueue(source);
            near.server()
                    .deployBridge(new BridgeConfiguration()
                            .setName("bridge")
                            .setQueueName(source)
                            .setForwardingAddress(copies)
                            .setStaticConnectors(List.of("far")));
            try (JmsApp sender = new JmsApp(near, SMALL_CHUNKS);
                    JmsApp app = new JmsApp(broker, Inbox.class, "queue=" + copies)) {
                String sent = sender.send(source, 1, 300 * KIB);

                assertThat(app.bean(Inbox.class).await(1)).containsExactly(sent);
                broker.awaitDrained(copies);
            }
        }
    }

    private void divert() throws Exception {
        broker.server()
                .deployDivert(new DivertConfiguration()
                        .setName(JmsBroker.newName("divert"))
                        .setAddress(source)
                        .setForwardingAddress(copies));
    }
}
