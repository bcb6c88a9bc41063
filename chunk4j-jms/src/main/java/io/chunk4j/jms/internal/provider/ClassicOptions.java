package io.chunk4j.jms.internal.provider;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.jms.Destination;
import jakarta.jms.JMSException;
import jakarta.jms.Queue;
import jakarta.jms.Session;
import java.net.URLEncoder;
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

    /** Returns a destination with its own options, and with a prefetch unless they have one. */
    public static Destination withDefaultPrefetch(Session session, Destination destination, String name, int messages)
            throws JMSException {
        StringBuilder text = new StringBuilder(name).append('?');
        if (Getters.follow(destination, "getOptions") instanceof Map<?, ?> options) {
            options.forEach((option, value) -> text.append(option)
                    .append('=')
                    .append(URLEncoder.encode(String.valueOf(value), UTF_8))
                    .append('&'));
        }
        text.append("consumer.prefetchSize=").append(messages);
        if (read(destination, "consumer.prefetchSize") != null) {
            return destination;
        }
        return destination instanceof Queue
                ? session.createQueue(text.toString())
                : session.createTopic(text.toString());
    }
}
