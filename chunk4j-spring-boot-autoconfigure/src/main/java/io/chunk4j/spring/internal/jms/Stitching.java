package io.chunk4j.spring.internal.jms;

import io.chunk4j.ChunkException;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import org.jspecify.annotations.Nullable;

/** One consumer's way of turning chunks into whole messages. */
interface Stitching {

    /**
     * Takes a chunk, and returns the whole message, or null if the chunk is no longer needed on the broker.
     *
     * @throws ChunkException if what was received must be handed back; the cause has been reported
     */
    @Nullable
    Message take(Message chunk) throws JMSException;

    /** Does housekeeping, when a receive has found nothing. */
    void idle();

    /** Lets go of what the consumer holds. */
    void release();
}
