package io.chunk4j.jms.internal.stitch;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.jms.internal.source.Source;
import io.chunk4j.wire.Envelope;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import org.jspecify.annotations.Nullable;

/** Stitches payloads of one chunk, and refuses the others, for a consumer that needs a shared store and has none. */
public final class SingleChunkStitching implements Stitching {

    private final ChunkReader reader;
    private final String problem;

    public SingleChunkStitching(ChunkReader reader, String problem) {
        this.reader = reader;
        this.problem = problem;
    }

    @Override
    public @Nullable Message take(Message message, Source source) throws JMSException {
        try {
            Envelope chunk = reader.read(message);
            if (chunk.payload().count() > 1) {
                throw new CorruptChunkException(chunk + " cannot be stitched. " + problem);
            }
            return reader.stitchAlone(message, chunk);
        } catch (ChunkException e) {
            throw reader.reported(e, message);
        }
    }

    @Override
    public void idle() {
        // It holds nothing between chunks.
    }

    @Override
    public void release() {
        reader.waits().close();
    }
}
