package io.chunk4j.spring.bucket;

import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.jms.ArtemisBroker;
import io.chunk4j.spring.jms.BrokerPair;
import io.chunk4j.spring.jms.JmsBroker;
import io.chunk4j.spring.rig.Calls;
import io.chunk4j.spring.rig.Link;
import io.chunk4j.spring.rig.TestBucket;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.SqsTestBase;
import io.chunk4j.spring.support.Payloads;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.jms.core.JmsTemplate;
import software.amazon.awssdk.services.s3.model.DeleteObjectRequest;

/** A bucket beside JMS. No store is needed where chunks would need one, and nobody deletes an object. */
@Tag("s3")
@Execution(ExecutionMode.CONCURRENT)
class JmsBucketTest extends SqsTestBase {
    private static final byte[] LARGE = Payloads.randomBytes(1, 1100 * KIB);

    private final TestBucket bucket = closeAfterwards(new TestBucket());
    private final Calls calls = new Calls();

    @ParameterizedTest
    @EnumSource
    void plainAndDurableSubscribersEachGetIt(JmsBroker.Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String topic = JmsBroker.newName("topic");
        List<Object> common = List.of(Link.jmsParts(broker, topic), "spring.jms.pub-sub-domain=true");
        List<String> durable = List.of(
                "spring.jms.subscription-durable=true",
                "spring.jms.client-id=" + topic,
                "spring.jms.cache.enabled=false");
        SqsApp sender = app(common, bucket.parts(), new Calls.OfBytes(calls));
        try (SqsApp unused = new SqsApp(wire, common, durable, bucket.parts(), new Calls.OfBytes(calls))) {
            JmsBroker.eventually().until(() -> broker.subscribers(topic) == 2);
        }

        sender.bean(JmsTemplate.class).convertAndSend(topic, LARGE);
        calls.await(1);
        app(common, durable, bucket.parts(), new Calls.OfBytes(calls));

        assertThat(calls.await(2)).isEqualTo(Calls.of(LARGE, LARGE));
        assertThat(bucket.keys()).hasSize(1);
        assertThat(bucket.wire.requests(DeleteObjectRequest.class)).isEmpty();
    }

    @Tag("slow")
    @ParameterizedTest
    @EnumSource(names = {"ARTEMIS_CLUSTER", "CLASSIC_NETWORK"})
    void consumersOnSeveralBrokersGetEveryPayload(BrokerPair.Kind kind) {
        BrokerPair pair = closeAfterwards(BrokerPair.start(kind));
        SqsApp near = app(Link.jmsParts(pair.near(), pair.queue()), bucket.parts(), new Calls.OfBytes(calls));
        app(Link.jmsParts(pair.far(), pair.queue()), bucket.parts(), new Calls.OfBytes(calls));
        pair.awaitFarConsumer(true);

        IntStream.range(0, 4).forEach(i -> near.bean(JmsTemplate.class).convertAndSend(pair.queue(), LARGE));

        assertThat(calls.await(4)).isEqualTo(Calls.of(LARGE, LARGE, LARGE, LARGE));
        JmsBroker.eventually().until(() -> pair.depth(pair.queue()) == 0);
    }

    @Test
    void aRingQueueKeepsWholePayloads() throws Exception {
        ArtemisBroker broker = (ArtemisBroker) JmsBroker.Vendor.ARTEMIS.shared();
        Link link = closeAfterwards(new Link(Link.Kind.ARTEMIS));
        broker.server().locateQueue(link.name).setRingSize(2);
        SqsApp sender = link.start(bucket.parts());
        List<byte[]> payloads = IntStream.range(0, 3)
                .mapToObj(seed -> Payloads.randomBytes(seed, 2100 * KIB))
                .toList();
        payloads.forEach(payload -> link.send(sender, payload));
        broker.awaitDepth(link.name, 2);

        link.start(bucket.parts(), new Calls.OfBytes(calls));

        assertThat(calls.await(2)).isEqualTo(Calls.of(payloads.get(1), payloads.get(2)));
        link.awaitNothingLeft();
    }

    @ParameterizedTest
    @EnumSource(names = {"CLASSIC", "ARTEMIS"})
    void smallMessagesPassAnOutageAndABadObjectIsDeadLettered(Link.Kind kind) {
        Link link = closeAfterwards(new Link(kind));
        SqsApp sender = link.start(bucket.parts());
        byte[] small = {1};
        link.send(sender, LARGE);
        bucket.delete(bucket.keys().get(0));
        link.send(sender, LARGE);
        link.send(sender, small);
        bucket.wire.fail(request -> true);

        SqsApp consumer = link.start(bucket.parts(), new Calls.OfBytes(calls));

        assertThat(calls.await(1)).isEqualTo(Calls.of((Object) small));
        assertThat(link.deadLetters()).isZero();
        bucket.wire.fail(request -> false);
        assertThat(calls.await(2)).isEqualTo(Calls.of(small, LARGE));
        link.broker.awaitDepth(JmsBroker.deadLetters(link.name), 1);
        link.broker.awaitDepth(link.name, 0);
        assertThat(consumer.reported(TransportEvent.Corrupt.class).toString()).contains("it is missing");
    }
}
