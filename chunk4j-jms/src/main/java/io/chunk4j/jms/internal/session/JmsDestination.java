package io.chunk4j.jms.internal.session;

import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.settings.Policy;
import jakarta.jms.Destination;
import jakarta.jms.JMSException;
import jakarta.jms.Queue;
import jakarta.jms.TemporaryQueue;
import jakarta.jms.TemporaryTopic;
import jakarta.jms.Topic;
import java.util.regex.Pattern;

/** A destination, with the name and the settings that users know it by. */
public record JmsDestination(Destination destination, String name, boolean temporary, Policy policy) {

    private static final String TEMPORARY = "temporary";

    /** What lists several destinations, or matches several, on ActiveMQ Classic and Artemis. */
    private static final Pattern SEVERAL = Pattern.compile("[,*>#]");

    public static JmsDestination of(Destination destination, ChunkRuntime runtime) throws JMSException {
        boolean temporary = destination instanceof TemporaryQueue || destination instanceof TemporaryTopic;
        String name;
        if (destination instanceof Queue queue) {
            name = queue.getQueueName();
        } else {
            name = destination instanceof Topic topic ? topic.getTopicName() : destination.toString();
        }
        return new JmsDestination(destination, name, temporary, runtime.policy(temporary ? TEMPORARY : name));
    }

    public DestinationId id() {
        return new DestinationId("jms", temporary ? TEMPORARY : name);
    }

    /** Tells whether its consumers may get a copy of one payload from each of several destinations. */
    public boolean isSeveral() {
        return SEVERAL.matcher(name).find();
    }
}
