package io.chunk4j.spring.internal.jms;

import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import org.jspecify.annotations.Nullable;

/** Where a consumer takes its next message from. */
interface Source {

    /** Returns the next message, waiting for at most {@code millis}: for ever if that is 0, not at all if it is -1. */
    @Nullable
    Message receive(long millis) throws JMSException;

    /** Lets go of what closing the session would not. */
    void release();

    void close() throws JMSException;

    /** The provider's consumer, as it is. */
    record Plain(MessageConsumer consumer) implements Source {

        @Override
        public @Nullable Message receive(long millis) throws JMSException {
            if (millis < 0) {
                return consumer.receiveNoWait();
            }
            return millis == 0 ? consumer.receive() : consumer.receive(millis);
        }

        @Override
        public void release() {
            // The session closes its consumers.
        }

        @Override
        public void close() throws JMSException {
            consumer.close();
        }
    }
}
