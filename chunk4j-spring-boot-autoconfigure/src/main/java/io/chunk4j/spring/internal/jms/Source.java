package io.chunk4j.spring.internal.jms;

import jakarta.jms.JMSException;
import jakarta.jms.Message;
import org.jspecify.annotations.Nullable;

/** Where a consumer takes its next message from. */
interface Source {

    /** Returns the next message, waiting for at most {@code millis}: for ever if that is 0, not at all if it is -1. */
    @Nullable
    Message receive(long millis) throws JMSException;

    /** Gives the broker back what was prefetched, if that loses nothing. Receiving can go on afterwards. */
    void returnPrefetched() throws JMSException;

    /** Lets go of what closing the session would not. */
    void release();

    void close() throws JMSException;
}
