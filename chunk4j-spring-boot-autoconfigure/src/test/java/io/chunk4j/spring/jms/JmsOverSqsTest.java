package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.support.Payloads.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import com.amazon.sqs.javamessaging.ProviderConfiguration;
import com.amazon.sqs.javamessaging.SQSConnectionFactory;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.Transport;
import io.chunk4j.spring.autoconfigure.ChunkJmsAutoConfiguration;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.SqsBackend;
import io.chunk4j.spring.sqs.StrictSqs;
import io.chunk4j.spring.support.Payloads;
import jakarta.jms.ConnectionFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.springframework.boot.activemq.autoconfigure.ActiveMQAutoConfiguration;
import org.springframework.boot.jms.autoconfigure.JmsAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.jms.connection.CachingConnectionFactory;
import org.springframework.jms.core.JmsMessagingTemplate;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.messaging.handler.annotation.Header;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;

class JmsOverSqsTest {

    private static final String TEXT = Payloads.randomText(1, 3 * MIB);

    private final StrictSqs wire = new StrictSqs();
    private final String queue = "jms-" + UUID.randomUUID();

    static class Amazon {
        final List<String> calls = new CopyOnWriteArrayList<>();

        @Bean
        static SqsClient sqsClient(StrictSqs wire) {
            return SqsBackend.configure(SqsClient.builder())
                    .overrideConfiguration(overrides -> overrides.addExecutionInterceptor(wire))
                    .build();
        }

        @Bean
        ConnectionFactory connectionFactory(SqsClient client) {
            return new CachingConnectionFactory(new SQSConnectionFactory(new ProviderConfiguration(), client));
        }

        @ChunkedListener(value = "${queue}", transport = Transport.JMS)
        void receive(String payload, @Header("tenant") String tenant) {
            calls.add(tenant + Payloads.digest(payload));
            if (calls.size() == 1) {
                throw new IllegalStateException("Told to fail");
            }
        }
    }

    @Test
    void amazonsProviderIsChoppedOnceByTheSqsClientBeneathIt() {
        createQueue();
        try (SqsApp app = new SqsApp(
                wire,
                wire,
                Amazon.class,
                JmsAutoConfiguration.class,
                ChunkJmsAutoConfiguration.class,
                "queue=" + queue,
                "spring.jms.listener.session.transacted=false")) {
            app.bean(JmsMessagingTemplate.class).convertAndSend(queue, TEXT, Map.of("tenant", "acme"));

            String expected = "acme" + Payloads.digest(TEXT);
            eventually()
                    .untilAsserted(
                            () -> assertThat(app.bean(Amazon.class).calls).containsExactly(expected, expected));
            assertThat(app.reported(TransportEvent.Sent.class)).singleElement().satisfies(sent -> {
                assertThat(sent.destinationId().transport()).isEqualTo("sqs");
                assertThat(sent.payload().size()).isEqualTo(TEXT.length());
            });
            awaitEmptyQueue();
        }
    }

    static class Both {
        final List<String> calls = new CopyOnWriteArrayList<>();

        @ChunkedListener(value = "${queue}", transport = Transport.JMS)
        void fromJms(String payload) {
            calls.add("jms" + Payloads.digest(payload));
        }

        @ChunkedListener(value = "${queue}", transport = Transport.SQS)
        void fromSqs(String payload) {
            calls.add("sqs" + Payloads.digest(payload));
        }
    }

    @Test
    void oneApplicationUsesBothTransports() {
        JmsBroker broker = Vendor.CLASSIC.shared();
        broker.createQueue(queue);
        createQueue();
        List<Object> parts = new ArrayList<>(broker.properties());
        parts.addAll(List.of(
                Both.class,
                ActiveMQAutoConfiguration.class,
                JmsAutoConfiguration.class,
                ChunkJmsAutoConfiguration.class,
                "queue=" + queue));
        try (SqsApp app = new SqsApp(wire, parts.toArray())) {
            app.bean(JmsTemplate.class).convertAndSend(queue, TEXT);
            app.template().send(queue, TEXT);

            eventually()
                    .untilAsserted(() -> assertThat(app.bean(Both.class).calls)
                            .containsExactlyInAnyOrder("jms" + Payloads.digest(TEXT), "sqs" + Payloads.digest(TEXT)));
            broker.awaitDrained(queue);
            awaitEmptyQueue();
        }
    }

    private void createQueue() {
        try (SqsClient client = SqsBackend.configure(SqsClient.builder()).build()) {
            client.createQueue(request -> request.queueName(queue));
        }
    }

    private void awaitEmptyQueue() {
        try (SqsClient client = SqsBackend.configure(SqsClient.builder()).build()) {
            String url = client.getQueueUrl(request -> request.queueName(queue)).queueUrl();
            eventually()
                    .untilAsserted(() -> assertThat(client.getQueueAttributes(request -> request.queueUrl(url)
                                            .attributeNames(
                                                    QueueAttributeName.APPROXIMATE_NUMBER_OF_MESSAGES,
                                                    QueueAttributeName.APPROXIMATE_NUMBER_OF_MESSAGES_NOT_VISIBLE))
                                    .attributes()
                                    .values())
                            .containsOnly("0"));
        }
    }
}
