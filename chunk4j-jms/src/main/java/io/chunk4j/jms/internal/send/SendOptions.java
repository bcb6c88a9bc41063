package io.chunk4j.jms.internal.send;

import jakarta.jms.Destination;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageProducer;
import jakarta.jms.Session;

/**
 * What a caller asked of one send. Times are in milliseconds.
 *
 * @param anonymous whether the producer was created without a destination
 */
public record SendOptions(boolean anonymous, int deliveryMode, int priority, long timeToLive, long deliveryDelay) {

    /** Creates a producer like the caller's on another session. */
    MessageProducer createProducer(Session session, Destination destination) throws JMSException {
        MessageProducer producer = session.createProducer(anonymous ? null : destination);
        if (deliveryDelay > 0) {
            producer.setDeliveryDelay(deliveryDelay);
        }
        return producer;
    }

    void send(MessageProducer producer, Destination destination, Message message) throws JMSException {
        if (anonymous) {
            producer.send(destination, message, deliveryMode, priority, timeToLive);
        } else {
            producer.send(message, deliveryMode, priority, timeToLive);
        }
    }
}
