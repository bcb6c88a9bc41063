package io.chunk4j.spring.internal.jms;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.wire.Envelope;
import jakarta.jms.JMSException;
import jakarta.jms.Message;

/** Stitches payloads of one chunk, and refuses the others, for a consumer that needs a shared store and has none. */
final class SingleChunkStitching implements Stitching {

    private final Intake intake;
    private final String problem;

    SingleChunkStitching(Intake intake, String problem) {
        this.intake = intake;
        this.problem = problem;
    }

    @Override
    public Message take(Message message) throws JMSException {
        try {
            Envelope chunk = intake.read(message);
            if (chunk.payload().count() > 1) {
                throw new CorruptChunkException(chunk + " cannot be stitched. " + problem);
            }
            return intake.stitchAlone(message, chunk);
        } catch (ChunkException e) {
            throw intake.reported(e, message);
        }
    }

    @Override
    public void idle() {
        // It holds nothing between chunks.
    }

    @Override
    public void release() {
        intake.close();
    }
}
