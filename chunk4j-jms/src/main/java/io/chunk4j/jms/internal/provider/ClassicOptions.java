package io.chunk4j.jms.internal.provider;

import jakarta.jms.Destination;
import jakarta.jms.JMSException;
import jakarta.jms.Queue;
import jakarta.jms.Session;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads and writes the options that ActiveMQ Classic takes in a queue's name, as in {@code q?consumer.priority=1}. */
public final class ClassicOptions {

    private ClassicOptions() {}

    /** Returns an option of a destination, or null. The standard methods leave the options out of its name. */
    public static @Nullable String read(Destination destination, String option) {
        return destination.getClass().getName().startsWith("org.apache.activemq.command.")
                        && Getters.follow(destination, "getOptions") instanceof Map<?, ?> options
                        && options.get(option) instanceof String value
                ? value
                : null;
    }

    /** Returns a queue whose consumers prefetch so many messages, and are never chosen as its exclusive consumer. */
    public static Queue withPrefetch(Session session, String queue, int messages) throws JMSException {
        return session.createQueue(queue + "?consumer.prefetchSize=" + messages + "&consumer.priority=-100");
    }
}
