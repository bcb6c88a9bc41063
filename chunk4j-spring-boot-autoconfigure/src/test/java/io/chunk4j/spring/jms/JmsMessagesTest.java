package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.JmsChunking;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import io.chunk4j.spring.support.Payloads;
import jakarta.jms.BytesMessage;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.JMSException;
import jakarta.jms.MapMessage;
import jakarta.jms.Message;
import jakarta.jms.MessageEOFException;
import jakarta.jms.MessageFormatException;
import jakarta.jms.MessageNotWriteableException;
import jakarta.jms.ObjectMessage;
import jakarta.jms.StreamMessage;
import jakarta.jms.TextMessage;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.context.annotation.Bean;
import org.springframework.jms.core.JmsClient;
import org.springframework.jms.core.JmsMessagingTemplate;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.jms.core.MessageCreator;
import org.springframework.jms.support.converter.JacksonJsonMessageConverter;
import org.springframework.jms.support.converter.MessageConverter;
import org.springframework.messaging.handler.annotation.Header;

class JmsMessagesTest {

    private static final byte[] BYTES = Payloads.randomBytes(1, 100 * KIB);
    private static final String TEXT = Payloads.randomText(2, 60 * KIB) + "漢字😀\0\uFFFF".repeat(9000);

    record Parcel(String label, List<Integer> numbers) implements Serializable {}

    static final class Untrusted implements Serializable {
        private static final long serialVersionUID = 1L;
        static final AtomicInteger READ = new AtomicInteger();
        final byte[] bytes = BYTES;

        private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
            READ.incrementAndGet();
            in.defaultReadObject();
        }
    }

    @ParameterizedTest
    @EnumSource
    void everyKindOfMessageKeepsItsTypeAndContent(Vendor vendor) throws JMSException {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        List<Object> values = Arrays.asList(true, (byte) -1, (short) -2, '字', -3, -4L, 1.5f, -2.5, TEXT, null, BYTES);
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS)) {
            TextMessage text = (TextMessage) roundTrip(app, queue, session -> session.createTextMessage(TEXT));
            assertThat(Payloads.digest(text.getText())).isEqualTo(Payloads.digest(TEXT));
            assertThat(text.isBodyAssignableTo(String.class)).isTrue();
            assertThatThrownBy(() -> text.getBody(byte[].class)).isInstanceOf(MessageFormatException.class);
            assertThatThrownBy(() -> text.setText("new")).isInstanceOf(MessageNotWriteableException.class);
            text.clearBody();
            text.setText("new");
            assertThat(text.getText()).isEqualTo("new");

            BytesMessage bytes = (BytesMessage) roundTrip(app, queue, session -> {
                BytesMessage message = session.createBytesMessage();
                message.writeInt(-7);
                message.writeUTF("字");
                message.writeBytes(BYTES);
                return message;
            });
            byte[] rest = new byte[BYTES.length];
            assertThat(List.of(bytes.readInt(), bytes.readUTF(), bytes.readBytes(rest)))
                    .containsExactly(-7, "字", rest.length);
            assertThat(rest).isEqualTo(BYTES);
            assertThatThrownBy(bytes::readByte).isInstanceOf(MessageEOFException.class);
            bytes.reset();
            assertThat(bytes.readUnsignedByte()).isEqualTo(255);

            MapMessage map = (MapMessage) roundTrip(app, queue, session -> {
                MapMessage message = session.createMapMessage();
                for (int i = 0; i < values.size(); i++) {
                    message.setObject("名" + i, values.get(i));
                }
                return message;
            });
            StreamMessage stream = (StreamMessage) roundTrip(app, queue, session -> {
                StreamMessage message = session.createStreamMessage();
                for (Object value : values) {
                    message.writeObject(value);
                }
                return message;
            });
            for (int i = 0; i < values.size(); i++) {
                assertThat(map.getObject("名" + i)).isEqualTo(values.get(i));
                assertThat(stream.readObject()).isEqualTo(values.get(i));
            }
            assertThatThrownBy(stream::readObject).isInstanceOf(MessageEOFException.class);
            assertThat(app.reported(TransportEvent.Stitched.class)).hasSize(4);
            broker.awaitDrained(queue);
        }
    }

    @ParameterizedTest
    @EnumSource
    void anObjectIsDeserializedOnlyIfTheProviderTrustsItsClasses(Vendor vendor) throws JMSException {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        String url = broker instanceof ArtemisBroker artemis ? artemis.url() + "?deserializationAllowList=" : "";
        Object[] wary = {
            broker,
            SMALL_CHUNKS,
            "spring.activemq.packages.trusted=java.lang,java.util",
            "spring.artemis.broker-url=" + url + "java.lang,java.util"
        };
        try (JmsApp app = new JmsApp(wary);
                JmsApp trusting = new JmsApp(broker, "spring.activemq.packages.trust-all=true")) {
            ArrayList<Object> harmless = new ArrayList<>(List.of(TEXT, 7));
            ObjectMessage trusted =
                    (ObjectMessage) roundTrip(app, queue, session -> session.createObjectMessage(harmless));
            assertThat(trusted.getObject()).isEqualTo(harmless);

            MessageCreator nested = session -> {
                ObjectMessage message = session.createObjectMessage();
                message.setObject(new ArrayList<>(List.of(new Untrusted())));
                return message;
            };
            Untrusted.READ.set(0);
            ObjectMessage untrusted = (ObjectMessage) roundTrip(app, queue, nested);
            assertThatThrownBy(untrusted::getObject)
                    .isInstanceOf(JMSException.class)
                    .hasMessageContaining("Untrusted");
            assertThat(Untrusted.READ).hasValue(0);

            app.template().send(queue, session -> untrusted);
            assertThat(((Untrusted) ((List<?>) trusting.template().receiveAndConvert(queue)).get(0)).bytes)
                    .isEqualTo(BYTES);
            assertThat(app.reported(TransportEvent.Sent.class)).hasSize(3);
            broker.awaitDrained(queue);
        }
    }

    static class Scribblers {
        final List<String> digests = new CopyOnWriteArrayList<>();
        final AtomicBoolean failed = new AtomicBoolean();

        @ChunkedListener("${alone}")
        void alone(byte[] payload) {
            digests.add(Payloads.digest(payload));
            Arrays.fill(payload, (byte) 0);
            if (!failed.getAndSet(true)) {
                throw new IllegalStateException("Fails once");
            }
        }

        @ChunkedListener("${both}")
        void both(byte[] payload, Object message) throws JMSException {
            Arrays.fill(payload, (byte) 0);
            digests.add(Payloads.digest(((BytesMessage) message).getBody(byte[].class)));
        }
    }

    @ParameterizedTest
    @EnumSource
    void aListenerThatOverwritesItsArrayChangesNeitherTheMessageNorItsRedelivery(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        List<String> queues = List.of(broker.newQueue(), broker.newQueue());
        try (JmsApp app =
                new JmsApp(broker, SMALL_CHUNKS, Scribblers.class, "alone=" + queues.get(0), "both=" + queues.get(1))) {
            queues.forEach(queue -> app.template().convertAndSend(queue, BYTES));

            JmsBroker.eventually()
                    .untilAsserted(() -> assertThat(app.bean(Scribblers.class).digests)
                            .hasSize(3)
                            .containsOnly(Payloads.digest(BYTES)));
            queues.forEach(broker::awaitDrained);
        }
    }

    static class Parcels {
        final List<Object> received = new CopyOnWriteArrayList<>();

        @Bean
        static MessageConverter json() {
            JacksonJsonMessageConverter converter = new JacksonJsonMessageConverter();
            converter.setTypeIdPropertyName("type");
            return converter;
        }

        @ChunkedListener("${queue}")
        void receive(org.springframework.messaging.Message<Parcel> message, @Header("tenant") String tenant) {
            received.addAll(List.of(message.getPayload(), tenant));
        }

        @ChunkedListener("${lists}")
        void receiveAll(List<Parcel> parcels) {
            received.addAll(parcels);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aPojoAndAGenericListGoThroughTheApplicationsConverter(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        String lists = broker.newQueue();
        Parcel parcel = new Parcel("字", new Random(3).ints(30_000).boxed().toList());
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, Parcels.class, "queue=" + queue, "lists=" + lists)) {
            app.bean(JmsMessagingTemplate.class).convertAndSend(queue, parcel, Map.of("tenant", "acme"));
            broker.awaitDrained(queue);
            app.template().convertAndSend(lists, new ArrayList<>(List.of(parcel, parcel)));
            broker.awaitDrained(lists);

            assertThat(app.bean(Parcels.class).received.equals(List.of(parcel, "acme", parcel, parcel)))
                    .isTrue();
        }
    }

    @ParameterizedTest
    @CsvSource({"CLASSIC,auto", "ARTEMIS,auto", "CLASSIC,store", "ARTEMIS,store"})
    void headersAndPropertiesAreThoseOfASmallMessage(Vendor vendor, String stitchIn) throws JMSException {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        Map<String, Object> properties = Map.of(
                "flag",
                true,
                "tiny",
                (byte) 1,
                "small",
                (short) 2,
                "number",
                3,
                "big",
                4L,
                "single",
                5f,
                "twice",
                6d,
                "text",
                "it's 字",
                "JMSXGroupID",
                "group",
                "JMSXGroupSeq",
                8);
        try (JmsApp app = new JmsApp(
                broker,
                SMALL_CHUNKS,
                JmsApp.newSharedStore(),
                "chunk4j.jms.stitch-in=" + stitchIn,
                "spring.jms.template.priority=7",
                "spring.jms.template.time-to-live=1h",
                "spring.jms.template.delivery-mode=non_persistent")) {
            List<Map<String, Object>> seen = new ArrayList<>();
            for (String body : List.of("small", TEXT)) {
                AtomicReference<Message> sent = new AtomicReference<>();
                Message received = roundTrip(app, queue, session -> {
                    Message message = session.createTextMessage(body);
                    message.setJMSCorrelationID("correlation");
                    message.setJMSType("type");
                    message.setJMSReplyTo(session.createQueue("replies"));
                    for (Map.Entry<String, Object> property : properties.entrySet()) {
                        message.setObjectProperty(property.getKey(), property.getValue());
                    }
                    sent.set(message);
                    return message;
                });
                assertThat(received.getJMSMessageID())
                        .isNotNull()
                        .isEqualTo(sent.get().getJMSMessageID());
                assertThat(received.getJMSExpiration() - sent.get().getJMSExpiration())
                        .isBetween(0L, stitchIn.equals("auto") ? 0 : 60_000L);
                assertThat(sent.get().getJMSExpiration())
                        .isGreaterThan(sent.get().getJMSTimestamp());
                assertThat(received.propertyExists("chunk4j_id")).isFalse();
                seen.add(describe(received));
            }
            assertThat(seen.get(1))
                    .isEqualTo(seen.get(0))
                    .containsAllEntriesOf(properties)
                    .containsEntry("priority", 7);
        }
    }

    private static Map<String, Object> describe(Message message) throws JMSException {
        Map<String, Object> all = new TreeMap<>(Map.of(
                "correlation", message.getJMSCorrelationID(),
                "type", message.getJMSType(),
                "replyTo", message.getJMSReplyTo(),
                "destination", message.getJMSDestination(),
                "priority", message.getJMSPriority(),
                "mode", message.getJMSDeliveryMode(),
                "redelivered", message.getJMSRedelivered()));
        for (Enumeration<?> names = message.getPropertyNames(); names.hasMoreElements(); ) {
            String name = (String) names.nextElement();
            all.put(name, message.getObjectProperty(name));
        }
        return all;
    }

    @ParameterizedTest
    @EnumSource
    void aGroupKeepsItsOrderAcrossConsumers(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(
                broker, SMALL_CHUNKS, Inbox.class, "queue=" + queue, "spring.jms.listener.min-concurrency=3")) {
            eventually().until(() -> broker.consumers(queue) == 3);
            List<String> sent = new ArrayList<>();
            for (int seed = 0; seed < 20; seed++) {
                byte[] payload = Payloads.randomBytes(seed, seed % 2 == 0 ? 100 * KIB : 10);
                app.bean(JmsMessagingTemplate.class).convertAndSend(queue, payload, Map.of("JMSXGroupID", "one"));
                sent.add(Payloads.digest(payload));
            }
            assertThat(app.bean(Inbox.class).await(20)).isEqualTo(sent);
            broker.awaitDrained(queue);
        }
    }

    @Test
    void aDelayAndAnExpiryApplyToEveryChunk() throws JMSException {
        JmsBroker broker = Vendor.ARTEMIS.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS)) {
            long start = System.currentTimeMillis();
            app.bean(JmsClient.class).destination(queue).withDeliveryDelay(700).send(BYTES);
            Message delayed = app.template().receive(queue);
            assertThat(System.currentTimeMillis()).isGreaterThanOrEqualTo(start + 700);
            assertThat(delayed.getJMSDeliveryTime()).isGreaterThanOrEqualTo(start + 700);
            assertThat(delayed.getBody(byte[].class)).isEqualTo(BYTES);

            app.bean(JmsClient.class).destination(queue).withTimeToLive(300).send(BYTES);
            broker.awaitDrained(queue);
        }
    }

    @Test
    void noSizeAroundTheLimitExceedsTheBrokersFrame() throws JMSException {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        String note = "字".repeat(500);
        try (JmsApp app = new JmsApp(broker, "chunk4j.compression=none")) {
            for (int size = ClassicBroker.MAX_FRAME_SIZE - 3000;
                    size < ClassicBroker.MAX_FRAME_SIZE + 100;
                    size += 101) {
                byte[] payload = Payloads.randomBytes(size, size);
                app.bean(JmsMessagingTemplate.class).convertAndSend(queue, payload, Map.of("note", note));
                assertThat(Arrays.equals(app.template().receive(queue).getBody(byte[].class), payload))
                        .isTrue();
            }
            String emoji = "😀".repeat(200_000);
            app.template().convertAndSend(queue, emoji);
            assertThat(emoji.equals(app.template().receiveAndConvert(queue))).isTrue();
            assertThat(app.reported(TransportEvent.Sent.class)).hasSizeBetween(15, 28);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aMessageThatFitsOrMayNotBeChoppedIsSentUntouchedInNoTransaction(Vendor vendor) throws JMSException {
        JmsBroker broker = vendor.shared();
        String queue = broker.createQueue("untouched");
        List<String> calls = new CopyOnWriteArrayList<>();
        try (JmsApp app = new JmsApp(
                broker,
                SMALL_CHUNKS,
                "chunk4j.destinations.untouched.chop=false",
                "chunk4j.destinations.roomy.max-message-size=200KB")) {
            JmsTemplate template = new JmsTemplate(app.bean(JmsChunking.class)
                    .wrap(Faults.around(app.bean(ConnectionFactory.class), (method, arguments) -> calls.add(method))));
            Map<String, byte[]> sends =
                    Map.of(broker.newQueue(), new byte[KIB], queue, BYTES, broker.createQueue("roomy"), BYTES);
            for (Map.Entry<String, byte[]> send : sends.entrySet()) {
                template.convertAndSend(send.getKey(), send.getValue());
                broker.awaitDepth(send.getKey(), 1);
                broker.move(send.getKey(), send.getKey(), (message, session) -> {
                    assertThat(message.getBody(byte[].class)).isEqualTo(send.getValue());
                    assertThat(message.propertyExists("chunk4j_id")).isFalse();
                    return List.of();
                });
            }
            assertThat(calls)
                    .doesNotContain("commit")
                    .filteredOn("createSession"::equals)
                    .hasSize(3);
        }
    }

    @Test
    void whatCannotBeSentIsRefusedWithItsNumbersAndNothingIsSent() {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, "chunk4j.max-payload-size=50KB")) {
            assertThatThrownBy(() -> app.template().convertAndSend(queue, BYTES))
                    .isInstanceOf(PayloadTooLargeException.class)
                    .hasMessageContainingAll("102400", "51200", "chunk4j.max-payload-size");
            assertThatThrownBy(() -> app.bean(JmsMessagingTemplate.class)
                            .convertAndSend(queue, "small", Map.of("note", "x".repeat(20_000))))
                    .hasMessageContainingAll("headers and properties", "16384", "chunk4j.jms.max-message-size");
            assertThatThrownBy(() -> app.template().convertAndSend(queue, "x".repeat(20_000) + '\uD800'))
                    .hasMessageContaining("unpaired surrogate");
            assertThat(broker.depth(queue)).isZero();
        }
    }

    private static Message roundTrip(JmsApp app, String queue, MessageCreator creator) {
        app.template().send(queue, creator);
        return app.template().receive(queue);
    }
}
