package io.chunk4j.spring.jms;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import java.io.Serializable;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jms.annotation.JmsListener;
import org.springframework.messaging.Message;

class SerializableParameterTest {

    private final JmsBroker broker = Vendor.CLASSIC.shared();
    private final String queue = broker.newQueue();

    static class Chunked extends Recording {
        @ChunkedListener("${queue}")
        void on(Serializable body) {
            payloads.add(body);
        }
    }

    static class Plain extends Recording {
        @JmsListener(destination = "${queue}")
        void on(Serializable body) {
            payloads.add(body);
        }
    }

    static class Recording {
        final List<Serializable> payloads = new CopyOnWriteArrayList<>();
    }

    static class ChunkedInAMessage extends Recording {
        @ChunkedListener("${queue}")
        void on(Message<Serializable> message) {
            payloads.add(message.getPayload());
        }
    }

    static class PlainInAMessage extends Recording {
        @JmsListener(destination = "${queue}")
        void on(Message<Serializable> message) {
            payloads.add(message.getPayload());
        }
    }

    static class Generic<T extends Serializable> extends Recording {
        @JmsListener(destination = "${queue}")
        void on(T body) {
            payloads.add(body);
        }
    }

    static class OfStrings extends Generic<String> {}

    @ParameterizedTest
    @ValueSource(
            classes = {Chunked.class, Plain.class, ChunkedInAMessage.class, PlainInAMessage.class, OfStrings.class})
    void aSerializableParameterGetsThePayloadAndNotAProxy(Class<? extends Recording> listener) {
        String large = "x".repeat(100_000);
        try (JmsApp app = new JmsApp(broker, listener, "queue=" + queue, "chunk4j.jms.max-message-size=16KB")) {
            app.template().convertAndSend(queue, "small");
            app.template().convertAndSend(queue, large);

            JmsBroker.eventually()
                    .untilAsserted(() -> assertThat(app.bean(listener).payloads).containsExactly("small", large));
        }
    }
}
