package io.chunk4j.spring.jms;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.support.Ports;
import jakarta.jms.Connection;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.MessageProducer;
import jakarta.jms.Session;
import jakarta.jms.XAConnectionFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** A real broker on a loopback TCP port. A queue's message is dead-lettered after {@link #DELIVERIES} deliveries. */
public abstract class JmsBroker implements AutoCloseable {

    public static final int DELIVERIES = 3;

    /** The brokers that the tests run on. */
    public enum Vendor {
        CLASSIC,
        ARTEMIS;

        /** Returns a broker without persistence that lasts as long as the JVM. Tests share it by using new queues. */
        public JmsBroker shared() {
            return SHARED.computeIfAbsent(this, vendor -> vendor.start(null));
        }

        /** Starts a broker, which keeps its messages in the directory if one is given. */
        public JmsBroker start(Path directory) {
            JmsBroker broker = this == CLASSIC ? new ClassicBroker(directory) : new ArtemisBroker(directory);
            broker.start();
            return broker;
        }
    }

    private static final Map<Vendor, JmsBroker> SHARED = new ConcurrentHashMap<>();
    private static final AtomicInteger QUEUES = new AtomicInteger();

    final int port = Ports.free();

    public abstract void start();

    @Override
    public abstract void close();

    /** Returns the Boot properties that connect to this broker. */
    public abstract List<String> properties();

    /** Returns a factory that neither chops nor stitches. */
    public abstract ConnectionFactory plainFactory();

    public abstract XAConnectionFactory xaFactory();

    public int port() {
        return port;
    }

    /** Counts a queue's messages, with those that are delivered and not yet acknowledged. */
    public abstract long depth(String queue);

    public abstract int consumers(String queue);

    public abstract int subscribers(String topic);

    /** Counts the open sessions of all clients. */
    public abstract int sessions();

    /** Creates a queue, and its dead-letter queue. */
    public abstract String createQueue(String name);

    /** Creates a queue that gives all its messages to one consumer. */
    public abstract String newExclusiveQueue();

    public String newQueue() {
        return createQueue(newName("queue"));
    }

    public static String newName(String prefix) {
        return prefix + "-" + QUEUES.incrementAndGet();
    }

    public static String deadLetters(String queue) {
        return "DLQ." + queue;
    }

    public void awaitDepth(String queue, long depth) {
        eventually()
                .untilAsserted(() ->
                        assertThat(depth(queue)).as("messages on " + queue).isEqualTo(depth));
    }

    /** Waits until nothing is left on a queue, and checks that nothing was dead-lettered. */
    public void awaitDrained(String queue) {
        awaitDepth(queue, 0);
        assertThat(depth(deadLetters(queue))).as("dead letters").isZero();
    }

    public static ConditionFactory eventually() {
        return Awaitility.await()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .atMost(Duration.ofSeconds(60));
    }

    /** Decides what becomes of a message that is being moved. */
    public interface Tampering {
        /** Returns the messages to send in its place. */
        List<Message> apply(Message message, Session session) throws JMSException;
    }

    /** Moves all of a queue's messages in one transaction, as an operator's tool does. */
    public void move(String from, String to, Tampering tampering) throws JMSException {
        long count = depth(from);
        try (Connection connection = plainFactory().createConnection()) {
            connection.start();
            Session session = connection.createSession(true, Session.SESSION_TRANSACTED);
            MessageConsumer consumer = session.createConsumer(session.createQueue(from));
            MessageProducer producer = session.createProducer(session.createQueue(to));
            for (long i = 0; i < count; i++) {
                for (Message message : tampering.apply(requireNonNull(consumer.receive(30_000)), session)) {
                    producer.send(message);
                }
            }
            session.commit();
        }
    }

    public void move(String from, String to) throws JMSException {
        move(from, to, (message, session) -> List.of(message));
    }

    /** Waits for a payload's chunks, and moves all but its head. */
    public void moveParts(String from, String to, int chunks) throws JMSException {
        awaitDepth(from, chunks);
        move(from, to, (chunk, session) -> {
            if (chunk.propertyExists("chunk4j_part")) {
                return List.of(chunk);
            }
            session.createProducer(session.createQueue(from)).send(chunk);
            return List.of();
        });
        awaitDepth(from, 1);
    }

    public static <T> T unchecked(Callable<T> action) {
        try {
            return action.call();
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }
}
