package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.JmsChunking;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import io.chunk4j.spring.support.Payloads;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.JMSConsumer;
import jakarta.jms.JMSContext;
import jakarta.jms.JMSException;
import jakarta.jms.MapMessage;
import jakarta.jms.Message;
import jakarta.jms.Queue;
import jakarta.jms.QueueConnection;
import jakarta.jms.QueueSession;
import jakarta.jms.Session;
import jakarta.jms.Topic;
import jakarta.jms.TopicConnection;
import jakarta.jms.TopicSession;
import jakarta.jms.TopicSubscriber;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Map;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.component.jms.JmsComponent;
import org.apache.camel.impl.DefaultCamelContext;
import org.apache.qpid.jms.JmsConnectionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Primary;
import org.springframework.core.env.Environment;
import org.springframework.integration.channel.DirectChannel;
import org.springframework.integration.config.EnableIntegration;
import org.springframework.integration.core.MessagingTemplate;
import org.springframework.integration.dsl.IntegrationFlow;
import org.springframework.integration.jms.dsl.Jms;
import org.springframework.jms.annotation.JmsListener;
import org.springframework.jms.connection.CachingConnectionFactory;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.transaction.support.TransactionTemplate;

/** Whole messages for whatever else in an application uses its connection factory. */
class JmsOtherClientsTest {

    private static final String TEXT = Payloads.randomText(1, 100 * KIB);
    private static final byte[] BYTES = Payloads.randomBytes(1, 100 * KIB);

    @ParameterizedTest
    @CsvSource({
        "CLASSIC,1,false",
        "CLASSIC,0,false",
        "ARTEMIS,1,false",
        "ARTEMIS,2,false",
        "ARTEMIS,0,false",
        "ARTEMIS,1,true"
    })
    void aContextSendsAndReceivesWholeMessages(Vendor vendor, int mode, boolean pooled) throws JMSException {
        JmsBroker broker = vendor.shared();
        String name = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, "spring.artemis.pool.enabled=" + pooled);
                JMSContext context = app.bean(ConnectionFactory.class).createContext(mode)) {
            Queue queue = context.createQueue(name);
            context.createProducer()
                    .setProperty("colour", "red")
                    .setJMSCorrelationID("id")
                    .setPriority(7)
                    .send(queue, TEXT)
                    .send(queue, BYTES)
                    .send(queue, Map.<String, Object>of("text", TEXT));
            settle(context);
            JMSConsumer consumer = context.createConsumer(queue, "colour = 'red'");

            Message first = consumer.receive(30_000);
            assertThat(List.of(
                            TEXT.equals(first.getBody(String.class)),
                            first.getJMSCorrelationID(),
                            first.getJMSPriority()))
                    .containsExactly(true, "id", 7);
            assertThat(Payloads.digest(consumer.receiveBody(byte[].class, 30_000)))
                    .isEqualTo(Payloads.digest(BYTES));
            assertThat(TEXT.equals(((MapMessage) consumer.receive(30_000)).getString("text")))
                    .isTrue();
            settle(context);

            assertThat(app.reported(TransportEvent.Sent.class)).hasSize(3);
            broker.awaitDrained(name);
        }
    }

    private static void settle(JMSContext context) {
        if (context.getTransacted()) {
            context.commit();
        } else {
            context.acknowledge();
        }
    }

    @ParameterizedTest
    @EnumSource
    void theQueueAndTopicInterfacesSendAndReceiveWholeMessages(Vendor vendor) throws JMSException {
        JmsBroker broker = vendor.shared();
        String name = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, "spring.jms.cache.enabled=false");
                QueueConnection queues =
                        (QueueConnection) app.bean(ConnectionFactory.class).createConnection();
                TopicConnection topics =
                        (TopicConnection) app.bean(ConnectionFactory.class).createConnection()) {
            queues.start();
            topics.start();
            QueueSession session = queues.createQueueSession(false, Session.AUTO_ACKNOWLEDGE);
            session.createSender(session.createQueue(name)).send(session.createTextMessage(TEXT));
            TopicSession publishing = topics.createTopicSession(false, Session.AUTO_ACKNOWLEDGE);
            Topic topic = publishing.createTopic(JmsBroker.newName("topic"));
            TopicSubscriber subscriber = publishing.createSubscriber(topic);
            publishing.createPublisher(topic).publish(publishing.createTextMessage(TEXT));

            assertThat(TEXT.equals(session.createReceiver(session.createQueue(name))
                            .receive(30_000)
                            .getBody(String.class)))
                    .isTrue();
            assertThat(TEXT.equals(subscriber.receive(30_000).getBody(String.class)))
                    .isTrue();
            assertThat(app.reported(TransportEvent.Stitched.class)).hasSize(2);
        }
    }

    @EnableIntegration
    static class Gateway {
        @Bean
        DirectChannel requests() {
            return new DirectChannel();
        }

        @Bean
        IntegrationFlow flow(ConnectionFactory connections, Environment environment) {
            return IntegrationFlow.from("requests")
                    .handle(Jms.outboundGateway(connections)
                            .requestDestination(environment.getRequiredProperty("queue"))
                            .receiveTimeout(30_000))
                    .get();
        }

        @JmsListener(destination = "${queue}")
        String reply(String request) {
            return request + "!";
        }
    }

    @ParameterizedTest
    @EnumSource
    void springIntegrationsOutboundGatewayGetsAWholeReply(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, Gateway.class, "queue=" + broker.newQueue())) {
            String reply =
                    new MessagingTemplate(app.bean(DirectChannel.class)).convertSendAndReceive(TEXT, String.class);

            assertThat(Payloads.digest(reply)).isEqualTo(Payloads.digest(TEXT + "!"));
            assertThat(app.reported(TransportEvent.Stitched.class)).hasSize(2);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aCamelRouteSeesAndForwardsWholeMessages(Vendor vendor) throws Exception {
        JmsBroker broker = vendor.shared();
        String from = broker.newQueue();
        String to = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS);
                DefaultCamelContext camel = new DefaultCamelContext()) {
            camel.addComponent("jms", JmsComponent.jmsComponent(app.bean(ConnectionFactory.class)));
            RouteBuilder.addRoutes(
                    camel,
                    routes -> routes.from("jms:queue:" + from + "?receiveTimeout=100")
                            .process(exchange ->
                                    exchange.getIn().setBody(exchange.getIn().getBody(String.class) + "!"))
                            .to("jms:queue:" + to));
            camel.start();

            app.template().convertAndSend(from, TEXT);

            assertThat(Payloads.digest((String) app.template().receiveAndConvert(to)))
                    .isEqualTo(Payloads.digest(TEXT + "!"));
            broker.awaitDrained(from);
        }
    }

    static class CacheAroundBean {
        @Bean
        ConnectionFactory providers() {
            return Vendor.CLASSIC.shared().plainFactory();
        }

        @Bean
        @Primary
        CachingConnectionFactory cache(@Qualifier("providers") ConnectionFactory providers) {
            return new CachingConnectionFactory(providers);
        }
    }

    @Test
    void aCacheAroundAFactoryBeanChopsOnceAndGivesTheHeapBack() {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, CacheAroundBean.class)) {
            app.template().convertAndSend(queue, BYTES);

            assertThat(app.template().receiveAndConvert(queue)).isEqualTo(BYTES);
            assertThat(app.reported(TransportEvent.Sent.class)).hasSize(1);
            assertThat(app.runtime().deliveryBudget().used()).isZero();
            broker.awaitDrained(queue);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"JMS_AMQ_SaveStream", "JMS_AMQ_OutputStream"})
    void artemisCanWriteAStitchedBodyToAStream(String property) throws JMSException {
        JmsBroker broker = Vendor.ARTEMIS.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS)) {
            app.template().convertAndSend(queue, BYTES);
            ByteArrayOutputStream written = new ByteArrayOutputStream();

            app.template().receive(queue).setObjectProperty(property, written);

            assertThat(written.toByteArray()).isEqualTo(BYTES);
        }
    }

    @Test
    void qpidCarriesAPayloadOverAmqp() {
        JmsBroker broker = Vendor.ARTEMIS.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS)) {
            JmsTemplate template = new JmsTemplate(
                    app.bean(JmsChunking.class).wrap(new JmsConnectionFactory("amqp://127.0.0.1:" + broker.port())));
            template.setReceiveTimeout(30_000);
            template.convertAndSend(queue, BYTES);

            assertThat(template.receiveAndConvert(queue)).isEqualTo(BYTES);
            assertThat(app.reported(TransportEvent.Stitched.class)).hasSize(1);
            broker.awaitDrained(queue);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aPayloadCommitsAndRollsBackWithAJtaTransaction(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        TransactionTemplate transaction = new TransactionTemplate(Jta.MANAGER);
        try (JmsApp app = new JmsApp(
                broker, SMALL_CHUNKS, JmsUnnoticedTest.Xa.class, "spring.jms.template.session.transacted=true")) {
            for (boolean rollBack : List.of(true, false)) {
                transaction.executeWithoutResult(status -> {
                    app.template().convertAndSend(queue, BYTES);
                    if (rollBack) {
                        status.setRollbackOnly();
                    }
                });
            }
            for (boolean rollBack : List.of(true, false)) {
                transaction.executeWithoutResult(status -> {
                    assertThat(app.template().receiveAndConvert(queue)).isEqualTo(BYTES);
                    if (rollBack) {
                        status.setRollbackOnly();
                    }
                });
            }
            broker.awaitDrained(queue);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aJtaTransactionCannotCommitAChunkThatWasRefused(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        new JmsTemplate(broker.plainFactory()).convertAndSend(queue, "damaged", message -> {
            message.setStringProperty("chunk4j_id", "none");
            return message;
        });
        try (JmsApp app =
                new JmsApp(broker, JmsUnnoticedTest.Xa.class, "spring.jms.template.session.transacted=true")) {
            assertThatThrownBy(() -> new TransactionTemplate(Jta.MANAGER)
                            .executeWithoutResult(status -> assertThatThrownBy(
                                            () -> app.template().receive(queue))
                                    .hasRootCauseInstanceOf(CorruptChunkException.class)))
                    .hasMessageContaining("so as not to commit part of a payload");

            assertThat(broker.depth(queue)).isOne();
        }
    }

    @ParameterizedTest
    @CsvSource({"chunk4j.jms.part-timeout, chunk4j.stitch.max-time", "chunk4j.stitch.max-time, chunk4j.jms.part-timeout"
    })
    void aMissingPartIsBlamedOnTheLimitThatApplied(String limit, String other) throws JMSException {
        JmsBroker broker = Vendor.ARTEMIS.shared();
        String queue = broker.newQueue();
        try (JmsApp app =
                new JmsApp(broker, SMALL_CHUNKS, limit + "=100ms", "spring.jms.template.receive-timeout=100ms")) {
            app.send(queue, 1, 60 * KIB);
            broker.moveParts(queue, broker.newQueue(), 5);

            eventually()
                    .until(() -> app.template().receive(queue) == null
                            && !app.reported(TransportEvent.GivenUp.class).isEmpty());

            assertThat(app.reported(TransportEvent.GivenUp.class).get(0).reason())
                    .contains(limit)
                    .doesNotContain(other);
        }
    }
}
