package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.JmsChunking;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import io.chunk4j.spring.support.ChildJvm;
import io.chunk4j.spring.support.Payloads;
import jakarta.jms.Connection;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.MessageProducer;
import jakarta.jms.Session;
import jakarta.jms.TransactionRolledBackException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.jms.config.DefaultJmsListenerContainerFactory;
import org.springframework.jms.connection.JmsTransactionManager;
import org.springframework.jms.core.JmsMessagingTemplate;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.transaction.support.TransactionTemplate;

class JmsTransactionTest {

    private static final byte[] PAYLOAD = Payloads.randomBytes(1, 100 * KIB);

    static class Manager {
        @Bean
        JmsTransactionManager transactionManager(ConnectionFactory factory) {
            return new JmsTransactionManager(factory);
        }
    }

    @ParameterizedTest
    @CsvSource({"CLASSIC,true", "ARTEMIS,true", "CLASSIC,false", "ARTEMIS,false"})
    void sendingAndReceivingJoinTheCallersTransaction(Vendor vendor, boolean managerIsABean) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, Manager.class)) {
            TransactionTemplate transaction = new TransactionTemplate(
                    managerIsABean
                            ? app.bean(JmsTransactionManager.class)
                            : new JmsTransactionManager(app.bean(ConnectionFactory.class)));

            transaction.executeWithoutResult(status -> {
                app.send(queue, 2, 100 * KIB);
                status.setRollbackOnly();
            });
            transaction.executeWithoutResult(status -> {
                app.template().convertAndSend(queue, PAYLOAD);
                assertThat(broker.depth(queue)).isZero();
            });
            broker.awaitDepth(
                    queue,
                    app.reported(TransportEvent.Sent.class).get(1).payload().count());

            for (boolean rollBack : List.of(true, false)) {
                transaction.executeWithoutResult(status -> {
                    assertThat(app.template().receiveAndConvert(queue)).isEqualTo(PAYLOAD);
                    if (rollBack) {
                        status.setRollbackOnly();
                    }
                });
                assertThat(app.runtime().deliveryBudget().used()).isZero();
            }
            broker.awaitDrained(queue);
        }
    }

    static class Relay {
        final AtomicInteger calls = new AtomicInteger();
        private final JmsTemplate template;
        private final String next;

        Relay(JmsTemplate template, Environment environment) {
            this.template = template;
            this.next = environment.getRequiredProperty("next");
        }

        @Bean
        static DefaultJmsListenerContainerFactory managed(ConnectionFactory connections) {
            DefaultJmsListenerContainerFactory factory = new DefaultJmsListenerContainerFactory();
            factory.setConnectionFactory(connections);
            factory.setTransactionManager(new JmsTransactionManager(connections));
            factory.setReceiveTimeout(100L);
            return factory;
        }

        @ChunkedListener(value = "${queue}", containerFactory = "${factory}")
        void receive(byte[] payload) {
            template.convertAndSend(next, payload);
            if (calls.incrementAndGet() == 1) {
                throw new IllegalStateException("Told to fail");
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "CLASSIC,managed",
        "ARTEMIS,managed",
        "CLASSIC,jmsListenerContainerFactory",
        "ARTEMIS,jmsListenerContainerFactory"
    })
    void whatAListenerSendsRollsBackWithWhatItReceived(Vendor vendor, String factory) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        String next = broker.newQueue();
        try (JmsApp app = new JmsApp(
                broker,
                SMALL_CHUNKS,
                Relay.class,
                "queue=" + queue,
                "next=" + next,
                "factory=" + factory,
                "spring.jms.cache.enabled=" + factory.equals("managed"))) {
            app.template().convertAndSend(queue, PAYLOAD);

            assertThat(app.template().receiveAndConvert(next)).isEqualTo(PAYLOAD);
            broker.awaitDrained(queue);
            broker.awaitDrained(next);
            assertThat(app.bean(Relay.class).calls).hasValue(2);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aSendThatFailsHalfwayLeavesNothingEvenIfTheCallerCommits(Vendor vendor) throws JMSException {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS)) {
            AtomicInteger sends = new AtomicInteger();
            ConnectionFactory failing = app.bean(JmsChunking.class)
                    .wrap(Faults.around(app.bean(ConnectionFactory.class), (method, arguments) -> {
                        if (method.equals("send") && sends.incrementAndGet() % 4 == 0) {
                            throw new JMSException("Injected");
                        }
                    }));
            assertThatThrownBy(() -> new JmsTemplate(failing).convertAndSend(queue, PAYLOAD))
                    .hasRootCauseMessage("Injected");

            try (Connection connection = failing.createConnection();
                    Session session = connection.createSession(Session.SESSION_TRANSACTED)) {
                MessageProducer producer = session.createProducer(session.createQueue(queue));
                Message message = session.createTextMessage(Payloads.randomText(1, 200 * KIB));
                assertThatThrownBy(() -> producer.send(message)).hasMessageContaining("Injected");
                assertThatThrownBy(session::commit).isInstanceOf(TransactionRolledBackException.class);
            }

            app.template().convertAndSend(queue, PAYLOAD);
            assertThat(app.template().receiveAndConvert(queue)).isEqualTo(PAYLOAD);
            broker.awaitDrained(queue);
        }
    }

    @Test
    void chunksThatCouldNotBeHandedBackAreNotAcknowledgedWithTheNextMessage() throws JMSException {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        AtomicInteger recoveries = new AtomicInteger();
        ConnectionFactory failing = Faults.around(broker.plainFactory(), (method, arguments) -> {
            if (method.equals("recover") && recoveries.incrementAndGet() == 1) {
                throw new JMSException("Injected");
            }
        });
        try (JmsApp app = new JmsApp(broker);
                Connection connection =
                        app.bean(JmsChunking.class).wrap(failing).createConnection()) {
            app.bean(JmsMessagingTemplate.class).convertAndSend(queue, "damaged", Map.of("chunk4j_id", "none"));
            app.template().convertAndSend(queue, "sound");
            Session session = connection.createSession();
            MessageConsumer consumer = session.createConsumer(session.createQueue(queue));
            connection.start();

            assertThatThrownBy(() -> consumer.receive(30_000)).hasMessage("Injected");
            assertThatThrownBy(() -> consumer.receive(30_000)).hasMessageContaining("Recovered the session");
            assertThat(broker.depth(queue)).isEqualTo(2);
        }
    }

    @Test
    void aProviderWithoutTransactionsGetsAClearError() {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS)) {
            JmsTemplate template = new JmsTemplate(app.bean(JmsChunking.class)
                    .wrap(Faults.around(broker.plainFactory(), (method, arguments) -> {
                        if (method.equals("createSession") && arguments[0].equals(true)) {
                            throw new JMSException("Transactions are not supported");
                        }
                    })));

            assertThatThrownBy(() -> template.convertAndSend(queue, PAYLOAD))
                    .hasStackTraceContaining("needs a transacted session");
            assertThat(broker.depth(queue)).isZero();
        }
    }

    @ParameterizedTest
    @EnumSource
    void killedSendersAndConsumersLoseNothingAndShowNothingPartial(Vendor vendor) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        String sent;
        try (ChildJvm sender = JmsChild.start(broker, "queue=" + queue, "send=true");
                ChildJvm consumer = JmsChild.start(broker, "queue=" + queue, "hang=true");
                JmsApp app = new JmsApp(broker, SMALL_CHUNKS)) {
            sender.awaitLine("halfway");
            sender.kill();
            assertThat(broker.depth(queue)).isZero();

            sent = app.send(queue, 4, 200 * KIB);
            consumer.awaitLine("received ");
            consumer.kill();
            assertThat(consumer.lines("received ")).containsExactly(sent);
        }
        try (JmsApp app = new JmsApp(broker, Inbox.class, "queue=" + queue)) {
            assertThat(app.bean(Inbox.class).await(1)).containsExactly(sent);
            broker.awaitDrained(queue);
        }
    }

    static class Waiting {
        final List<String> calls = new CopyOnWriteArrayList<>();
        final CountDownLatch proceed = new CountDownLatch(1);

        @Bean
        static BeanPostProcessor quickRecovery() {
            return new BeanPostProcessor() {
                @Override
                public Object postProcessAfterInitialization(Object bean, String name) {
                    if (bean instanceof DefaultJmsListenerContainerFactory factory) {
                        factory.setRecoveryInterval(200L);
                    }
                    return bean;
                }
            };
        }

        @ChunkedListener("restarted")
        void receive(byte[] payload) throws InterruptedException {
            calls.add(Payloads.digest(payload));
            proceed.await();
        }
    }

    @ParameterizedTest
    @EnumSource
    void aPayloadIsRedeliveredWholeAfterTheBrokerRestarts(Vendor vendor, @TempDir Path directory) {
        try (JmsBroker broker = vendor.start(directory)) {
            broker.createQueue("restarted");
            try (JmsApp app = new JmsApp(broker, "chunk4j.jms.max-message-size=256KB", Waiting.class)) {
                Waiting listener = app.bean(Waiting.class);
                String sent = app.send("restarted", 5, 2 * MIB);
                eventually().until(() -> listener.calls.size() == 1);

                broker.close();
                listener.proceed.countDown();
                broker.start();

                eventually().untilAsserted(() -> assertThat(listener.calls).containsExactly(sent, sent));
                broker.awaitDrained("restarted");
                eventually().until(() -> app.runtime().deliveryBudget().used() == 0);
            }
        }
    }
}
