package io.chunk4j.spring.internal.jms;

import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.settings.Policy;
import jakarta.jms.Destination;
import jakarta.jms.JMSException;
import jakarta.jms.Queue;
import jakarta.jms.TemporaryQueue;
import jakarta.jms.TemporaryTopic;
import jakarta.jms.Topic;

/** A destination, with the name and the settings that users know it by. */
record Address(Destination destination, String name, boolean temporary, Policy policy) {

    static Address of(Destination destination, JmsTransport transport) throws JMSException {
        boolean temporary = destination instanceof TemporaryQueue || destination instanceof TemporaryTopic;
        String name;
        if (destination instanceof Queue queue) {
            name = queue.getQueueName();
        } else {
            name = destination instanceof Topic topic ? topic.getTopicName() : destination.toString();
        }
        return new Address(destination, name, temporary, transport.runtime().policy(name));
    }

    DestinationId destinationId() {
        return new DestinationId("jms", temporary ? "temporary" : name);
    }
}
