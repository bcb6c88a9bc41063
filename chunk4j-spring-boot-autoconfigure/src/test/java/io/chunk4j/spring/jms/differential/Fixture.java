package io.chunk4j.spring.jms.differential;

import io.chunk4j.spring.jms.JmsBroker;
import jakarta.jms.Connection;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.DeliveryMode;
import jakarta.jms.Destination;
import jakarta.jms.JMSConsumer;
import jakarta.jms.JMSContext;
import jakarta.jms.JMSException;
import jakarta.jms.JMSProducer;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.MessageListener;
import jakarta.jms.MessageProducer;
import jakarta.jms.Queue;
import jakarta.jms.Session;
import jakarta.jms.Topic;
import java.io.Serializable;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A new queue with one message, and a consumer and a producer for it, in one of the two JMS APIs. */
final class Fixture implements AutoCloseable {

    static final List<Class<?>> CLASSIC_API =
            List.of(Connection.class, Session.class, MessageConsumer.class, MessageProducer.class);
    static final List<Class<?>> SIMPLIFIED_API = List.of(JMSContext.class, JMSConsumer.class, JMSProducer.class);

    private static final String SELECTOR = "colour IS NULL";

    private final Map<Class<?>, Object> objects = new HashMap<>();
    private final Queue queue;
    private final Topic topic;
    private final AutoCloseable root;

    Fixture(ConnectionFactory factory, boolean simplified, int mode, String queueName) throws JMSException {
        if (simplified) {
            JMSContext context = factory.createContext(mode);
            root = context;
            queue = context.createQueue(queueName);
            topic = context.createTopic("topic-" + queueName);
            objects.putAll(Map.of(
                    JMSContext.class,
                    context,
                    JMSConsumer.class,
                    context.createConsumer(queue, SELECTOR),
                    JMSProducer.class,
                    context.createProducer(),
                    Message.class,
                    context.createTextMessage("sent")));
        } else {
            Connection connection = factory.createConnection();
            root = connection;
            Session session = connection.createSession(mode == Session.SESSION_TRANSACTED, mode);
            queue = session.createQueue(queueName);
            topic = session.createTopic("topic-" + queueName);
            objects.putAll(Map.of(
                    Connection.class,
                    connection,
                    Session.class,
                    session,
                    MessageConsumer.class,
                    session.createConsumer(queue, SELECTOR),
                    MessageProducer.class,
                    session.createProducer(queue),
                    Message.class,
                    session.createTextMessage("sent")));
            connection.start();
        }
    }

    Message receive() throws JMSException {
        return objects.get(JMSConsumer.class) instanceof JMSConsumer consumer
                ? consumer.receive(30_000)
                : ((MessageConsumer) objects.get(MessageConsumer.class)).receive(30_000);
    }

    void listen(MessageListener listener) throws JMSException {
        if (objects.get(JMSConsumer.class) instanceof JMSConsumer consumer) {
            consumer.setMessageListener(listener);
        } else {
            ((MessageConsumer) objects.get(MessageConsumer.class)).setMessageListener(listener);
        }
    }

    /** Closes the object of a type, or else the context that it came from. */
    void close(Class<?> type) throws Exception {
        (objects.get(type) instanceof AutoCloseable own ? own : root).close();
    }

    /** Calls a method on the object of a type, with plain arguments. A consumer that it creates is closed at once. */
    Object call(Class<?> type, Method method) throws Exception {
        Object[] arguments = new Object[method.getParameterCount()];
        for (int i = 0; i < arguments.length; i++) {
            arguments[i] = argument(method, i);
        }
        Object result = method.invoke(objects.get(type), arguments);
        if (result instanceof MessageConsumer || result instanceof JMSConsumer || result instanceof JMSContext) {
            ((AutoCloseable) result).close();
        }
        return result;
    }

    private Object argument(Method method, int index) {
        Class<?> type = method.getParameterTypes()[index];
        if (type == String.class) {
            boolean takesSelector = method.getName().matches("create(Consumer|Browser)")
                    || (method.getName().startsWith("create") && index == 2);
            return takesSelector
                    ? "colour = 'none'"
                    : method.getName().matches("create.*(Consumer|Subscriber)|setClientID")
                            ? JmsBroker.newName("name")
                            : "name";
        }
        if (type == Destination.class) {
            // A second consumer of the queue would race with the first.
            return method.getName().equals("createConsumer") ? topic : queue;
        }
        Map<Class<?>, Object> plain = new HashMap<>(Map.of(
                Queue.class,
                queue,
                Topic.class,
                topic,
                Message.class,
                objects.get(Message.class),
                Class.class,
                String.class,
                byte[].class,
                new byte[] {1},
                Map.class,
                Map.of("key", 1),
                Serializable.class,
                "object",
                Object.class,
                "value"));
        plain.putAll(Map.of(
                boolean.class,
                false,
                byte.class,
                (byte) 1,
                short.class,
                (short) 1,
                int.class,
                DeliveryMode.PERSISTENT,
                float.class,
                1f,
                double.class,
                1d));
        plain.put(long.class, method.getName().startsWith("receive") ? 1L : 0L);
        return plain.get(type);
    }

    @Override
    public void close() throws Exception {
        root.close();
    }
}
