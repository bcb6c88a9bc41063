package io.chunk4j.jms.internal.source;

import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import org.jspecify.annotations.Nullable;

/** Where a consumer takes its next message from. */
public interface Source {

    /** Returns the next message, waiting for at most {@code millis}: for ever if that is 0, not at all if it is -1. */
    @Nullable
    Message receive(long millis) throws JMSException;

    /** Gives the broker back what was prefetched, if that loses nothing. Receiving can go on afterwards. */
    void returnPrefetched() throws JMSException;

    /** Opens again what {@link #returnPrefetched} closed. Receiving does that too. */
    void resume() throws JMSException;

    /** Lets go of what closing the session would not. */
    void release();

    void close() throws JMSException;

    /** Returns the provider's consumer, if there is one that lasts. */
    @Nullable
    MessageConsumer consumer();
}
