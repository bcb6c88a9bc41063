package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.atomikos.jms.AtomikosConnectionFactoryBean;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import jakarta.jms.BytesMessage;
import jakarta.jms.JMSException;
import jakarta.jms.QueueSession;
import jakarta.jms.Session;
import jakarta.jms.TopicSession;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.activemq.ActiveMQConnection;
import org.apache.activemq.ActiveMQConnectionFactory;
import org.apache.activemq.ActiveMQSession;
import org.apache.activemq.command.ActiveMQTextMessage;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.jms.annotation.JmsListener;
import org.springframework.jms.config.SimpleJmsListenerContainerFactory;
import org.springframework.jms.connection.CachingConnectionFactory;
import org.springframework.jms.core.JmsMessagingTemplate;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.ReflectionUtils;

/** Spring applications whose messages all fit, each run with the starter and without it. */
class JmsUnnoticedTest {

    private static final String ENABLED = "chunk4j.enabled=";

    static class Colours {
        final List<String> calls = new CopyOnWriteArrayList<>();

        @JmsListener(destination = "${queue}?consumer.selector=color%3D'red'")
        void on(String body) {
            calls.add(body);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSelectorInTheQueuesNameApplies(boolean starter) {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, ENABLED + starter, Colours.class, "queue=" + queue)) {
            for (String colour : List.of("blue", "red")) {
                app.bean(JmsMessagingTemplate.class).convertAndSend(queue, colour, Map.of("color", colour));
            }

            eventually()
                    .untilAsserted(
                            () -> assertThat(app.bean(Colours.class).calls).containsExactly("red"));
            assertThat(app.template().receiveAndConvert(queue)).isEqualTo("blue");
        }
    }

    static class Xa {
        @Bean(destroyMethod = "close")
        AtomikosConnectionFactoryBean connectionFactory(Environment environment) {
            return Jta.pool(
                    environment.getRequiredProperty("test.vendor", String.class).equals("classic")
                            ? Vendor.CLASSIC.shared()
                            : Vendor.ARTEMIS.shared());
        }
    }

    @ParameterizedTest
    @CsvSource({"CLASSIC,true", "ARTEMIS,true", "CLASSIC,false"})
    void aJtaTransactionSurvivesAReceiveFromAnEmptyQueue(Vendor vendor, boolean starter) {
        JmsBroker broker = vendor.shared();
        String empty = broker.newQueue();
        String queue = broker.newQueue();
        // Every receive looks for parts without a head.
        try (JmsApp app = new JmsApp(
                broker,
                ENABLED + starter,
                Xa.class,
                "chunk4j.jms.orphan-timeout=1ms",
                "spring.jms.template.receive-timeout=50ms",
                "spring.jms.template.session.transacted=true")) {
            new TransactionTemplate(Jta.MANAGER).executeWithoutResult(status -> {
                assertThat(app.template().receive(empty)).isNull();
                app.template().convertAndSend(queue, "small");
            });

            broker.awaitDepth(queue, 1);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theCacheAndItsSessionsCanBeCast(boolean starter) {
        try (JmsApp app = new JmsApp(Vendor.ARTEMIS.shared(), ENABLED + starter)) {
            assertThat(app.template().getConnectionFactory())
                    .isInstanceOf(CachingConnectionFactory.class)
                    .isSameAs(app.bean(CachingConnectionFactory.class));
            assertThat(app.template().<Session>execute(session -> session))
                    .isInstanceOf(QueueSession.class)
                    .isInstanceOf(TopicSession.class);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theProvidersOwnClassesAndMethodsAreThere(boolean starter) throws JMSException {
        JmsBroker broker = Vendor.CLASSIC.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, ENABLED + starter, "spring.jms.cache.enabled=false");
                ActiveMQConnection connection = (ActiveMQConnection)
                        app.bean(ActiveMQConnectionFactory.class).createConnection()) {
            app.template().convertAndSend(queue, "small");
            ActiveMQTextMessage message = (ActiveMQTextMessage) app.template().receive(queue);
            message.acknowledge();

            assertThat(((ActiveMQSession) connection.createSession()).getSessionStats())
                    .isNotNull();
            assertThat(message.getBody(String.class)).isEqualTo("small");
            assertThat(message.getRedeliveryCounter()).isZero();
            new JmsTemplate(broker.plainFactory()).send(queue, session -> message);
            assertThat(app.template().receiveAndConvert(queue)).isEqualTo("small");
        }
    }

    @ParameterizedTest
    @CsvSource({"CLASSIC,true", "ARTEMIS,true", "CLASSIC,false"})
    void aBytesMessageCanBeWrittenToAfterASend(Vendor vendor, boolean starter) throws JMSException {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        try (JmsApp app = new JmsApp(broker, ENABLED + starter)) {
            BytesMessage message = app.template().<BytesMessage>execute(Session::createBytesMessage);
            message.writeByte((byte) 1);
            app.template().send(queue, session -> message);
            String whenWrittenTo = outcomeOfWriting(message);

            BytesMessage plain = new JmsTemplate(broker.plainFactory()).execute(queue, (session, producer) -> {
                BytesMessage created = session.createBytesMessage();
                created.writeByte((byte) 1);
                producer.send(created);
                return created;
            });
            assertThat(whenWrittenTo).isEqualTo(outcomeOfWriting(plain));
        }
    }

    private static String outcomeOfWriting(BytesMessage message) {
        try {
            message.writeByte((byte) 2);
            return "written";
        } catch (JMSException e) {
            return e.getClass().getName();
        }
    }

    static class Nested {
        final List<String> calls = new CopyOnWriteArrayList<>();
        private final JmsTemplate template;
        private final String other;

        Nested(CachingConnectionFactory cache, Environment environment) {
            // On the container's own factory, so that Spring lends it the listener's session.
            template = new JmsTemplate(cache.getTargetConnectionFactory());
            template.setReceiveTimeout(30_000);
            other = environment.getRequiredProperty("other");
        }

        @Bean
        JmsTemplate nested() {
            return template;
        }

        void call(String body) {
            calls.add(body);
            if (calls.size() == 1) {
                calls.add((String) template.receiveAndConvert(other));
                throw new IllegalStateException("Told to fail");
            }
        }
    }

    static class Pushed extends Nested {
        Pushed(CachingConnectionFactory cache, Environment environment) {
            super(cache, environment);
        }

        @Bean
        static SimpleJmsListenerContainerFactory jmsListenerContainerFactory(CachingConnectionFactory cache) {
            SimpleJmsListenerContainerFactory factory = new SimpleJmsListenerContainerFactory();
            factory.setConnectionFactory(cache.getTargetConnectionFactory());
            factory.setErrorHandler(ReflectionUtils::rethrowRuntimeException);
            return factory;
        }

        @JmsListener(destination = "${queue}")
        void on(String body) {
            call(body);
        }
    }

    static class Polled extends Nested {
        Polled(CachingConnectionFactory cache, Environment environment) {
            super(cache, environment);
        }

        @ChunkedListener("${queue}")
        void on(String body) {
            call(body);
        }
    }

    @ParameterizedTest
    @CsvSource({"ARTEMIS,true,true", "ARTEMIS,true,false", "ARTEMIS,false,true", "CLASSIC,false,true"})
    void aListenerThatReceivesAndThenThrowsGetsItsMessageAgain(Vendor vendor, boolean pushed, boolean starter) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        String other = broker.newQueue();
        JmsTemplate plain = new JmsTemplate(broker.plainFactory());
        plain.convertAndSend(other, "nested");
        plain.convertAndSend(queue, "own");
        try (JmsApp app = new JmsApp(
                broker,
                ENABLED + starter,
                pushed ? Pushed.class : Polled.class,
                "queue=" + queue,
                "other=" + other,
                "spring.jms.listener.session.transacted=false")) {
            eventually()
                    .untilAsserted(
                            () -> assertThat(app.bean(Nested.class).calls).containsExactly("own", "nested", "own"));
            broker.awaitDrained(queue);
        }
    }
}
