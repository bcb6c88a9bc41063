package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.spring.JmsChunking;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import io.chunk4j.spring.support.Payloads;
import jakarta.jms.Connection;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.JMSException;
import jakarta.jms.MessageConsumer;
import jakarta.jms.Session;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.Bean;
import org.springframework.jms.connection.CachingConnectionFactory;
import org.springframework.jms.connection.JmsTransactionManager;
import org.springframework.jms.connection.TransactionAwareConnectionFactoryProxy;
import org.springframework.jms.core.JmsMessagingTemplate;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.transaction.support.TransactionTemplate;

/** What the specification and Spring promise of connections and sessions holds for wrapped ones too. */
class JmsConnectionTest {

    static class Aware {
        @Bean
        JmsTransactionManager transactionManager(CachingConnectionFactory connections) {
            return new JmsTransactionManager(connections);
        }

        @Bean
        JmsTemplate template(CachingConnectionFactory connections) {
            JmsTemplate template = new JmsTemplate(new TransactionAwareConnectionFactoryProxy(connections));
            template.setReceiveTimeout(30_000);
            return template;
        }
    }

    @Test
    void aTransactionAwareFactoryStillJoinsTheTransaction() {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS, Aware.class)) {
            TransactionTemplate transaction = new TransactionTemplate(app.bean(JmsTransactionManager.class));
            transaction.executeWithoutResult(status -> {
                app.send(queue, 1, 10);
                app.send(queue, 2, 60 * KIB);
                status.setRollbackOnly();
            });
            assertThat(broker.depth(queue)).isZero();

            String sent = transaction.execute(status -> app.send(queue, 3, 60 * KIB));
            broker.awaitDepth(queue, 5);
            byte[] received =
                    transaction.execute(status -> (byte[]) app.template().receiveAndConvert(queue));

            assertThat(Payloads.digest(received)).isEqualTo(sent);
            broker.awaitDrained(queue);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void stoppingOrClosingAConnectionWaitsForItsListener(boolean close) throws JMSException {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        CompletableFuture<Void> called = new CompletableFuture<>();
        CompletableFuture<Void> proceed = new CompletableFuture<>();
        try (JmsApp app = new JmsApp(broker);
                Connection connection = connect(app, broker.plainFactory())) {
            app.send(queue, 1, 10);
            Session session = connection.createSession();
            session.createConsumer(session.createQueue(queue)).setMessageListener(message -> {
                called.complete(null);
                proceed.join();
            });
            assertThat(called).succeedsWithin(Duration.ofSeconds(30));

            CompletableFuture<Object> ended = CompletableFuture.supplyAsync(() -> JmsBroker.unchecked(() -> {
                if (close) {
                    connection.close();
                } else {
                    connection.stop();
                }
                return close;
            }));
            try {
                assertThatThrownBy(() -> ended.get(300, TimeUnit.MILLISECONDS)).isInstanceOf(TimeoutException.class);
            } finally {
                proceed.complete(null);
            }

            assertThat(ended).succeedsWithin(Duration.ofSeconds(30));
            broker.awaitDrained(queue);
        }
    }

    @Test
    void closingAConnectionAloneFreesItsClientsSlot() throws JMSException {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, "chunk4j.destinations[" + queue + "].fairness.header=client")) {
            ConnectionFactory factory = app.bean(JmsChunking.class).wrap(broker.plainFactory());
            app.send(queue, 1, 10);
            app.send(queue, 2, 10);

            for (int i = 0; i < 2; i++) {
                try (Connection connection = connect(app, factory)) {
                    assertThat(consume(connection, Session.AUTO_ACKNOWLEDGE, queue)
                                    .receive(20_000))
                            .isNotNull();
                }
            }
        }
    }

    @Test
    void anAcknowledgedPayloadGivesItsHeapBackAtOnce() throws JMSException {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, SMALL_CHUNKS);
                Connection connection = connect(app, broker.plainFactory())) {
            app.send(queue, 1, 60 * KIB);

            consume(connection, Session.CLIENT_ACKNOWLEDGE, queue)
                    .receive(30_000)
                    .acknowledge();

            assertThat(app.runtime().deliveryBudget().used()).isZero();
        }
    }

    @Test
    void aCachedSessionDoesNotPassRefusedChunksOnToItsNextUser() {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String damaged = broker.newQueue();
        String sound = broker.newQueue();
        AtomicInteger recoveries = new AtomicInteger();
        CachingConnectionFactory cache =
                new CachingConnectionFactory(Faults.around(broker.plainFactory(), (method, arguments) -> {
                    if (method.equals("recover") && recoveries.incrementAndGet() == 1) {
                        throw new JMSException("Injected");
                    }
                }));
        try (JmsApp app = new JmsApp(broker)) {
            app.bean(JmsMessagingTemplate.class).convertAndSend(damaged, "damaged", Map.of("chunk4j_id", "none"));
            app.template().convertAndSend(sound, "sound");
            JmsTemplate template = new JmsTemplate(app.bean(JmsChunking.class).wrap(cache));
            template.setReceiveTimeout(30_000);

            assertThatThrownBy(() -> template.receive(damaged)).hasRootCauseMessage("Injected");
            assertThat(template.receiveAndConvert(sound)).isEqualTo("sound");

            broker.awaitDrained(sound);
            eventually()
                    .during(Duration.ofMillis(200))
                    .atMost(Duration.ofSeconds(20))
                    .until(() -> broker.depth(damaged) == 1);
        } finally {
            cache.destroy();
        }
    }

    private static Connection connect(JmsApp app, ConnectionFactory factory) throws JMSException {
        Connection connection = app.bean(JmsChunking.class).wrap(factory).createConnection();
        connection.start();
        return connection;
    }

    private static MessageConsumer consume(Connection connection, int mode, String queue) throws JMSException {
        Session session = connection.createSession(mode);
        return session.createConsumer(session.createQueue(queue));
    }
}
