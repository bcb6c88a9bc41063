package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.jms.JmsBroker.Vendor;
import io.chunk4j.spring.support.Payloads;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import io.chunk4j.wire.EnvelopeStitcher;
import jakarta.jms.BytesMessage;
import jakarta.jms.JMSException;
import jakarta.jms.MapMessage;
import jakarta.jms.Message;
import jakarta.jms.ObjectMessage;
import jakarta.jms.StreamMessage;
import java.util.Arrays;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.jms.core.JmsMessagingTemplate;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.jms.core.MessageCreator;

/** Pins how a message becomes chunks. Other releases and other languages depend on it, so these values never change. */
class JmsMappingTest {

    private static final String PADDING = "a".repeat(2000);
    private static final String PADDING_HEX = "61".repeat(2000);

    private final JmsBroker broker = Vendor.ARTEMIS.shared();
    private final JmsTemplate plain = new JmsTemplate(broker.plainFactory());
    private final String queue = broker.newQueue();

    @BeforeEach
    void limitWaits() {
        plain.setReceiveTimeout(30_000);
    }

    @ParameterizedTest
    @CsvSource({
        "text, e5ad97f09f9880PADDING",
        "bytes, 00ffPADDING",
        "map, 540000000161 49fffffffe 540000000162 54000007d0PADDING",
        "stream, 4e 5a01 42ff 530102 435b57 4900000003 4a0000000000000004 463fc00000 44c004000000000000 41000000020506 54000007d0PADDING",
        "object, aced0005 7407d0PADDING"
    })
    void eachKindOfBodyHasItsPayload(String kind, String hex) throws JMSException {
        try (JmsApp app = new JmsApp(broker, "chunk4j.jms.max-message-size=2KB")) {
            app.template().send(queue, messageOf(kind));
        }
        Message head = plain.receive(queue);

        Envelope chunk = Envelope.fromBytes(head.getBody(byte[].class));
        assertThat(head).isInstanceOf(kind.equals("object") ? ObjectMessage.class : BytesMessage.class);
        assertThat(propertiesOf(head))
                .isEqualTo(Map.of("chunk4j_id", chunk.payload().id().toString(), "chunk4j_body", kind));
        assertThat(HexFormat.of().formatHex(EnvelopeStitcher.assemble(chunk.payload(), index -> chunk)))
                .isEqualTo(hex.replace(" ", "").replace("PADDING", PADDING_HEX));
    }

    private static MessageCreator messageOf(String kind) {
        return session -> {
            switch (kind) {
                case "text" -> {
                    return session.createTextMessage("字😀" + PADDING);
                }
                case "bytes" -> {
                    BytesMessage bytes = session.createBytesMessage();
                    bytes.writeBytes(HexFormat.of().parseHex("00ff" + PADDING_HEX));
                    return bytes;
                }
                case "map" -> {
                    MapMessage map = session.createMapMessage();
                    map.setString("b", PADDING);
                    map.setInt("a", -2);
                    return map;
                }
                case "stream" -> {
                    StreamMessage stream = session.createStreamMessage();
                    for (Object value : Arrays.asList(
                            null, true, (byte) -1, (short) 258, '字', 3, 4L, 1.5f, -2.5, new byte[] {5, 6}, PADDING)) {
                        stream.writeObject(value);
                    }
                    return stream;
                }
                default -> {
                    return session.createObjectMessage(PADDING);
                }
            }
        };
    }

    @Test
    void theHeadComesFirstAndThePartsNameIt() throws JMSException {
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS)) {
            app.bean(JmsMessagingTemplate.class)
                    .convertAndSend(queue, Payloads.randomBytes(1, 20 * KIB), Map.of("own", 7, "JMSXGroupID", "group"));
        }
        Message head = plain.receive(queue);
        String id =
                Envelope.fromBytes(head.getBody(byte[].class)).payload().id().toString();

        assertThat(propertiesOf(head))
                .isEqualTo(Map.of("chunk4j_id", id, "chunk4j_body", "bytes", "own", 7, "JMSXGroupID", "group"));
        for (int index = 1; index <= 2; index++) {
            Message part = plain.receive(queue);
            assertThat(Envelope.fromBytes(part.getBody(byte[].class)).index()).isEqualTo(index);
            assertThat(propertiesOf(part))
                    .isEqualTo(Map.of(
                            "chunk4j_id",
                            id,
                            "chunk4j_body",
                            "bytes",
                            "own",
                            7,
                            "chunk4j_JMSXGroupID",
                            "group",
                            "chunk4j_part",
                            index,
                            "chunk4j_head_id",
                            head.getJMSMessageID()));
        }
        broker.awaitDrained(queue);
    }

    @Test
    void chunksWrittenByTheDocumentedMappingAreStitched() {
        byte[] payload = HexFormat.of().parseHex("540000000161" + "49fffffffe" + "540000000162" + "4e");
        for (Envelope chunk :
                EnvelopeChopper.forBytes(54).withCompression(Compression.NONE).chop(payload)) {
            plain.convertAndSend(queue, chunk.toBytes(), message -> {
                message.setStringProperty("chunk4j_id", chunk.payload().id().toString());
                message.setStringProperty("chunk4j_body", "map");
                if (!chunk.isHead()) {
                    message.setIntProperty("chunk4j_part", chunk.index());
                }
                return message;
            });
        }
        try (JmsApp app = new JmsApp(broker)) {
            assertThat(String.valueOf(new TreeMap<>((Map<?, ?>) app.template().receiveAndConvert(queue))))
                    .isEqualTo("{a=-2, b=null}");
            broker.awaitDrained(queue);
        }
    }

    private static Map<String, Object> propertiesOf(Message message) throws JMSException {
        Map<String, Object> properties = new HashMap<>();
        for (Enumeration<?> names = message.getPropertyNames(); names.hasMoreElements(); ) {
            String name = (String) names.nextElement();
            properties.put(name, message.getObjectProperty(name));
        }
        // The provider's and Spring's own.
        properties.keySet().removeAll(Set.of("JMSXDeliveryCount", "timestamp"));
        return properties;
    }
}
