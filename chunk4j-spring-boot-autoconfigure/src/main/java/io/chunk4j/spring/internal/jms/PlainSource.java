package io.chunk4j.spring.internal.jms;

import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import org.jspecify.annotations.Nullable;

/** Takes messages as the provider's consumer gives them. */
final class PlainSource implements Source {

    /** Creates the provider's consumer. */
    interface Opener {
        MessageConsumer open() throws JMSException;
    }

    private final Opener opener;
    private final boolean queue;
    private volatile MessageConsumer consumer;
    private boolean returned;

    PlainSource(Opener opener, boolean queue) throws JMSException {
        this.opener = opener;
        this.queue = queue;
        this.consumer = opener.open();
    }

    MessageConsumer consumer() {
        return consumer;
    }

    @Override
    public @Nullable Message receive(long millis) throws JMSException {
        if (returned) {
            consumer = opener.open();
            returned = false;
        }
        if (millis < 0) {
            return consumer.receiveNoWait();
        }
        return millis == 0 ? consumer.receive() : consumer.receive(millis);
    }

    @Override
    public void returnPrefetched() throws JMSException {
        if (queue) {
            consumer.close();
            returned = true;
        }
    }

    @Override
    public void release() {
        // The session closes its consumers.
    }

    @Override
    public void close() throws JMSException {
        returned = false;
        consumer.close();
    }

    @Override
    public String toString() {
        return consumer.toString();
    }
}
