package io.chunk4j.jms.internal.stitch;

import io.chunk4j.ChunkException;
import io.chunk4j.jms.internal.source.Source;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import org.jspecify.annotations.Nullable;

/** One consumer's way of turning chunks into whole messages. The session's thread calls it, but for {@link #release}. */
public interface Stitching {

    /**
     * Takes a chunk, and returns a whole message, or null if what was received is no longer needed on the broker.
     *
     * @param source where the chunk came from
     * @throws ChunkException if what was received must be handed back; the cause has been reported
     */
    @Nullable
    Message take(Message chunk, Source source) throws JMSException;

    /** Does housekeeping, when a receive has found nothing. */
    void idle();

    /** Lets go of what the consumer holds. */
    void release();
}
