package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.support.Payloads;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.Message;
import java.nio.file.Path;
import java.util.List;
import org.apache.activemq.broker.BrokerPlugin;
import org.apache.activemq.broker.region.DestinationInterceptor;
import org.apache.activemq.broker.region.virtual.CompositeQueue;
import org.apache.activemq.broker.region.virtual.MirroredQueue;
import org.apache.activemq.broker.region.virtual.VirtualDestination;
import org.apache.activemq.broker.region.virtual.VirtualDestinationInterceptor;
import org.apache.activemq.broker.region.virtual.VirtualTopic;
import org.apache.activemq.command.ActiveMQQueue;
import org.apache.activemq.command.ActiveMQTopic;
import org.apache.activemq.plugin.SubQueueSelectorCacheBrokerPlugin;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jms.core.JmsTemplate;

/** The ways in which one ActiveMQ Classic broker copies and merges messages. */
class ClassicRoutingTest {

    private static final String TOPIC = "VirtualTopic.reports";
    private static final String FIRST = "Consumer.first." + TOPIC;
    private static final String SECOND = "Consumer.second." + TOPIC;

    @Test
    void bothSubscribersOfASelectorAwareVirtualTopicGetThePayload() {
        try (ClassicBroker broker = start(selectorAware());
                JmsApp first = new JmsApp(broker, Inbox.class, "queue=" + FIRST);
                JmsApp second = new JmsApp(broker, Inbox.class, "queue=" + SECOND)) {
            eventually().until(() -> broker.consumers(FIRST) == 2 && broker.consumers(SECOND) == 2);

            List<String> sent = List.of(publish(first, 1, 4 * MIB, "red"), publish(first, 2, 10, "red"));

            assertThat(first.bean(Inbox.class).await(2)).isEqualTo(sent);
            assertThat(second.bean(Inbox.class).await(2)).isEqualTo(sent);
            broker.awaitDrained(FIRST);
            broker.awaitDrained(SECOND);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"colour = 'red'", "JMSXGroupID = 'red'"})
    void aSubscriberThatACacheKeepsGetsAllOfWhatItSelectsAndNothingElse(String selector) {
        try (ClassicBroker broker = start(selectorAware());
                JmsApp app = new JmsApp(broker, SMALL_CHUNKS, "spring.jms.cache.consumers=true")) {
            assertThat(receiveNow(app, selector)).isNull();

            publish(app, 1, 60 * KIB, "blue");
            String red = publish(app, 2, 60 * KIB, "red");

            assertThat(Payloads.digest((byte[]) app.template().receiveSelectedAndConvert(FIRST, selector)))
                    .isEqualTo(red);
            broker.awaitDrained(FIRST);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anAbsentSubscriberWhoseSelectorsTheBrokerRemembersGetsThePayload(
            boolean onlyTheLatest, @TempDir Path directory) {
        SubQueueSelectorCacheBrokerPlugin cache = new SubQueueSelectorCacheBrokerPlugin();
        cache.setPersistFile(directory.resolve("selectors").toFile());
        cache.setSingleSelectorPerDestination(onlyTheLatest);
        try (ClassicBroker broker = start(selectorAware(), cache);
                JmsApp app = new JmsApp(broker, SMALL_CHUNKS, "spring.jms.cache.enabled=false")) {
            assertThat(receiveNow(app, null)).isNull();
            for (int seed = 0; seed < 2; seed++) {
                eventually().until(() -> broker.consumers(FIRST) == 0);

                String sent = publish(app, seed, 60 * KIB, "red");

                assertThat(Payloads.digest((byte[]) app.template().receiveAndConvert(FIRST)))
                        .isEqualTo(sent);
            }
            broker.awaitDrained(FIRST);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"copy.a,copy.b", "copy.*"})
    void aConsumerOfSeveralQueuesGetsTheCopyFromEach(String name) {
        CompositeQueue composite = new CompositeQueue();
        composite.setName("in");
        composite.setForwardTo(List.of(new ActiveMQQueue("copy.a"), new ActiveMQQueue("copy.b")));
        try (ClassicBroker broker = start(interceptorOf(composite));
                JmsApp app = new JmsApp(broker, SMALL_CHUNKS, Inbox.class, "queue=" + name)) {
            String sent = app.send("in", 1, 100 * KIB);

            assertThat(app.bean(Inbox.class).await(2)).containsExactly(sent, sent);
            broker.awaitDrained("copy.a");
            broker.awaitDrained("copy.b");
        }
    }

    @Test
    void aMirroredQueuesWatcherGetsThePayloadToo() {
        try (ClassicBroker broker = start(new MirroredQueue());
                JmsApp app = new JmsApp(broker, SMALL_CHUNKS, Inbox.class, "queue=watched");
                JmsApp watcher = new JmsApp(
                        broker, Inbox.class, "queue=VirtualTopic.Mirror.watched", "spring.jms.pub-sub-domain=true")) {
            eventually().until(() -> broker.subscribers("VirtualTopic.Mirror.watched") == 1);

            String sent = app.send("watched", 1, 100 * KIB);

            assertThat(app.bean(Inbox.class).await(1)).containsExactly(sent);
            assertThat(watcher.bean(Inbox.class).await(1)).containsExactly(sent);
            broker.awaitDrained("watched");
        }
    }

    private static Message receiveNow(JmsApp app, String selector) {
        JmsTemplate template = new JmsTemplate(app.bean(ConnectionFactory.class));
        template.setReceiveTimeout(JmsTemplate.RECEIVE_TIMEOUT_NO_WAIT);
        return template.receiveSelected(FIRST, selector);
    }

    private static String publish(JmsApp app, long seed, int size, String colour) {
        byte[] payload = Payloads.randomBytes(seed, size);
        app.template().convertAndSend(new ActiveMQTopic(TOPIC), payload, message -> {
            message.setStringProperty("colour", colour);
            message.setStringProperty("JMSXGroupID", colour);
            return message;
        });
        return Payloads.digest(payload);
    }

    private static DestinationInterceptor selectorAware() {
        VirtualTopic topic = new VirtualTopic();
        topic.setName("VirtualTopic.>");
        topic.setSelectorAware(true);
        return interceptorOf(topic);
    }

    private static DestinationInterceptor interceptorOf(VirtualDestination destination) {
        VirtualDestinationInterceptor interceptor = new VirtualDestinationInterceptor();
        interceptor.setVirtualDestinations(new VirtualDestination[] {destination});
        return interceptor;
    }

    private static ClassicBroker start(DestinationInterceptor interceptor, BrokerPlugin... plugins) {
        ClassicBroker broker = new ClassicBroker(null, service -> {
            if (interceptor instanceof MirroredQueue mirror) {
                mirror.setBrokerService(service);
            }
            service.setDestinationInterceptors(new DestinationInterceptor[] {interceptor});
            service.setPlugins(plugins);
        });
        broker.start();
        return broker;
    }
}
