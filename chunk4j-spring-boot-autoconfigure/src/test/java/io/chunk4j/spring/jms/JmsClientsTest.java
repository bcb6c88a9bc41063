package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;

import brave.Tracing;
import brave.handler.MutableSpan;
import brave.handler.SpanHandler;
import brave.propagation.TraceContext;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.JmsChunking;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import io.chunk4j.spring.support.Payloads;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.tracing.Tracer;
import io.micrometer.tracing.brave.bridge.BraveCurrentTraceContext;
import io.micrometer.tracing.brave.bridge.BravePropagator;
import io.micrometer.tracing.brave.bridge.BraveTracer;
import io.micrometer.tracing.brave.bridge.W3CPropagation;
import io.micrometer.tracing.handler.PropagatingReceiverTracingObservationHandler;
import io.micrometer.tracing.handler.PropagatingSenderTracingObservationHandler;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.JMSException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.context.annotation.Bean;
import org.springframework.jms.annotation.JmsListener;
import org.springframework.jms.config.JmsListenerEndpointRegistry;
import org.springframework.jms.config.SimpleJmsListenerContainerFactory;
import org.springframework.jms.connection.CachingConnectionFactory;
import org.springframework.jms.connection.DelegatingConnectionFactory;
import org.springframework.jms.core.JmsClient;
import org.springframework.jms.core.JmsMessagingTemplate;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.messaging.handler.annotation.Header;
import org.springframework.messaging.handler.annotation.SendTo;

class JmsClientsTest {

    private static final String TEXT = Payloads.randomText(1, 100 * KIB);

    static class Echo {
        @ChunkedListener("${requests}")
        String reply(String request) {
            return request + "!";
        }

        @JmsListener(destination = "${plain}")
        @SendTo("${replies}")
        String forward(String request) {
            return request + "?";
        }
    }

    @ParameterizedTest
    @EnumSource
    void requestsAndRepliesAreWholeThroughEveryClient(Vendor vendor) throws JMSException {
        JmsBroker broker = vendor.shared();
        String requests = broker.newQueue();
        String plain = broker.newQueue();
        String replies = broker.newQueue();
        try (JmsApp app = new JmsApp(
                broker, SMALL_CHUNKS, Echo.class, "requests=" + requests, "plain=" + plain, "replies=" + replies)) {
            JmsTemplate template = app.template();
            JmsClient.OperationSpec client =
                    app.bean(JmsClient.class).destination(requests).withReceiveTimeout(30_000);
            template.convertAndSend(plain, TEXT);

            assertThat(Stream.of(
                                    template.receiveAndConvert(replies),
                                    template.sendAndReceive(requests, session -> session.createTextMessage(TEXT))
                                            .getBody(String.class),
                                    template.sendAndReceive(
                                                    requests, replies, session -> session.createTextMessage(TEXT))
                                            .getBody(String.class),
                                    app.bean(JmsMessagingTemplate.class)
                                            .convertSendAndReceive(requests, TEXT, String.class),
                                    client.sendAndReceive(TEXT, String.class).orElseThrow())
                            .map(reply -> ((String) reply).replace(TEXT, "text")))
                    .containsExactly("text?", "text!", "text!", "text!", "text!");
            assertThat(app.reported(TransportEvent.Stitched.class)).hasSize(10);
            assertThat(app.reported(TransportEvent.Stitched.class).stream()
                            .map(stitched -> stitched.destinationId().name()))
                    .containsOnly(requests, plain, replies, "temporary");
            Stream.of(requests, plain, replies).forEach(broker::awaitDrained);
        }
    }

    static class OwnBeans {
        @Bean
        JmsTemplate own(ConnectionFactory factory) {
            JmsTemplate template = new JmsTemplate(factory);
            template.setSessionTransacted(true);
            template.setReceiveTimeout(30_000);
            template.setExplicitQosEnabled(true);
            template.setPriority(9);
            return template;
        }

        @Bean
        JmsClient client(CachingConnectionFactory factory) {
            return JmsClient.create(factory);
        }

        @Bean
        JmsMessagingTemplate messaging(JmsChunking chunking, ConnectionFactory factory) {
            // A cache around a wrapped factory is wrapped again, and must not chop or stitch twice.
            return new JmsMessagingTemplate(new DelegatingConnectionFactory() {
                {
                    setTargetConnectionFactory(chunking.wrap(factory));
                }
            });
        }
    }

    @Test
    void theApplicationsOwnBeansChopAndKeepTheirSettings() throws JMSException {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, OwnBeans.class, "spring.main.lazy-initialization=true")) {
            app.template().convertAndSend(queue, TEXT);
            assertThat(app.template().receive(queue).getJMSPriority()).isEqualTo(9);

            app.bean(JmsClient.class).destination(queue).send(TEXT);
            assertThat(TEXT.equals(app.bean(JmsMessagingTemplate.class).receiveAndConvert(queue, String.class)))
                    .isTrue();
            app.bean(JmsMessagingTemplate.class).convertAndSend(queue, TEXT);
            assertThat(app.bean(JmsClient.class)
                            .destination(queue)
                            .receive(String.class)
                            .map(TEXT::equals))
                    .contains(true);

            assertThat(app.reported(TransportEvent.Sent.class)).hasSize(3);
            broker.awaitDrained(queue);
        }
    }

    static class Pushed {
        @Bean
        SimpleJmsListenerContainerFactory jmsListenerContainerFactory(CachingConnectionFactory connections) {
            SimpleJmsListenerContainerFactory factory = new SimpleJmsListenerContainerFactory();
            factory.setConnectionFactory(connections.getTargetConnectionFactory());
            return factory;
        }
    }

    @ParameterizedTest
    @EnumSource
    void aContainerThatIsPushedToGetsWholePayloadsAndLeavesNoThread(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, Pushed.class, Inbox.class, "queue=" + queue, "failures=1")) {
            String large = app.send(queue, 1, 100 * KIB);
            assertThat(app.bean(Inbox.class).await(2)).containsExactly(large, large);
            String small = app.send(queue, 2, 10);

            assertThat(app.bean(Inbox.class).await(3)).containsExactly(large, large, small);
            broker.awaitDrained(queue);
        }
        eventually()
                .untilAsserted(() -> assertThat(Thread.getAllStackTraces().keySet())
                        .noneMatch(thread -> thread.getName().startsWith("chunk4j-jms-listener")));
    }

    static class Selective {
        final List<String> calls = new CopyOnWriteArrayList<>();

        @ChunkedListener(value = "${queue}", id = "red", selector = "colour = 'red' OR colour = 'it''s red'")
        void red(String payload, @Header("colour") String colour) {
            calls.add(colour + " " + payload.equals(TEXT));
        }
    }

    @ParameterizedTest
    @EnumSource
    void aSelectorAppliesToTheWholeMessage(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String queue = broker.createQueue("it's/../a queue");
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, Selective.class, "queue=" + queue)) {
            for (String colour : List.of("blue", "it's red")) {
                app.bean(JmsMessagingTemplate.class).convertAndSend(queue, TEXT, Map.of("colour", colour));
            }
            eventually()
                    .untilAsserted(
                            () -> assertThat(app.bean(Selective.class).calls).containsExactly("it's red true"));

            assertThat(TEXT.equals(app.template().receiveSelectedAndConvert(queue, "colour = 'blue'")))
                    .isTrue();
            assertThat(app.bean(JmsListenerEndpointRegistry.class).getListenerContainerIds())
                    .containsExactly("red");
            broker.awaitDrained(queue);
        }
    }

    static class Traced extends SpanHandler {
        final List<MutableSpan> spans = new CopyOnWriteArrayList<>();

        @Override
        public boolean end(TraceContext context, MutableSpan span, Cause cause) {
            return spans.add(span);
        }

        @Bean
        Tracing tracing() {
            return Tracing.newBuilder()
                    .localIp("127.0.0.1")
                    .propagationFactory(new W3CPropagation())
                    .addSpanHandler(this)
                    .build();
        }

        @Bean
        ObservationRegistry observations(Tracing tracing) {
            Tracer tracer =
                    new BraveTracer(tracing.tracer(), new BraveCurrentTraceContext(tracing.currentTraceContext()));
            ObservationRegistry registry = ObservationRegistry.create();
            registry.observationConfig()
                    .observationHandler(
                            new PropagatingSenderTracingObservationHandler<>(tracer, new BravePropagator(tracing)))
                    .observationHandler(
                            new PropagatingReceiverTracingObservationHandler<>(tracer, new BravePropagator(tracing)));
            return registry;
        }
    }

    @ParameterizedTest
    @EnumSource
    void aPayloadOfManyChunksIsOneTraceOfTwoSpans(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, Traced.class, Inbox.class, "queue=" + queue)) {
            app.send(queue, 1, 200 * KIB);
            broker.awaitDrained(queue);

            List<MutableSpan> spans = app.bean(Traced.class).spans;
            eventually()
                    .untilAsserted(() -> assertThat(spans)
                            .extracting(span -> span.kind().name())
                            .containsExactlyInAnyOrder("PRODUCER", "CONSUMER"));
            assertThat(spans.get(0).traceId()).isEqualTo(spans.get(1).traceId());
        }
    }
}
