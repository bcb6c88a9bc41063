package io.chunk4j.jms.internal.stitch;

import io.chunk4j.ChunkException;
import io.chunk4j.jms.internal.message.ChunkMessages;
import io.chunk4j.jms.internal.session.SessionState;
import io.chunk4j.jms.internal.session.UnitOfWork;
import io.chunk4j.jms.internal.source.Source;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import java.lang.System.Logger.Level;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Receives whole messages from a source. The session's thread receives, and any thread may close it. */
public final class WholeMessages {

    /** Once a payload has begun to arrive, its next chunk is waited for even beyond the caller's timeout. */
    private static final long NEXT_CHUNK_MILLIS = 500;

    /** What must happen before the session hands its work back. */
    public interface BeforeRecovery {
        void run() throws JMSException;
    }

    private final ChunkReader reader;
    private final SessionState session;
    private final UnitOfWork work;
    private final Source source;
    private final @Nullable Stitching stitching;
    private final BeforeRecovery beforeRecovery;

    /** Creates the receiver. Without {@code stitching} it returns chunks as they are. */
    public WholeMessages(
            ChunkReader reader, Source source, @Nullable Stitching stitching, BeforeRecovery beforeRecovery) {
        this.reader = reader;
        this.session = reader.session();
        this.work = session.work();
        this.source = source;
        this.stitching = stitching;
        this.beforeRecovery = beforeRecovery;
    }

    /** Returns the next whole message, with a timeout as for {@link Source#receive}. It is not yet acknowledged. */
    public @Nullable Message next(long millis) throws JMSException {
        long start = System.nanoTime();
        for (long wait = millis; ; ) {
            work.held().releaseHeap();
            Message message = source.receive(wait);
            if (stitching == null
                    || (message != null && !ChunkMessages.isChunk(message) && !reader.refusesPlain(message))) {
                return message;
            }
            if (message == null) {
                stitching.idle();
                return null;
            }
            work.markChunk();
            boolean refused = false;
            try {
                Message whole = take(stitching, message);
                if (whole != null) {
                    return whole;
                }
                work.discard(message);
            } catch (ChunkException e) {
                refuse(e);
                refused = true;
            }
            work.held().releaseHeap();
            long left = millis - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
            // Chunks that go round the queue during an outage would keep a call from ever returning.
            boolean inVain = refused || ChunkMessages.wasSentBack(message);
            if (session.connection().isStopped() || (inVain && millis != 0 && left <= 0)) {
                return null;
            }
            wait = millis == 0 ? 0 : Math.max(left, refused ? 1 : NEXT_CHUNK_MILLIS);
        }
    }

    /** Makes sure that no failure, however unexpected, leaves chunks behind for the next commit to acknowledge. */
    private @Nullable Message take(Stitching stitching, Message chunk) throws JMSException {
        try {
            if (!ChunkMessages.isChunk(chunk)) {
                reader.acceptPlain(chunk);
            }
            return stitching.take(chunk, source);
        } catch (ChunkException e) {
            throw e;
        } catch (JMSException | RuntimeException | Error e) {
            try {
                refuse(new ChunkException("Stitching failed: " + e, e));
            } catch (JMSException | RuntimeException alsoFailed) {
                work.held().releaseHeap();
                System.getLogger(getClass().getName()).log(Level.DEBUG, "Could not hand chunks back", alsoFailed);
            }
            throw e;
        }
    }

    private void refuse(ChunkException cause) throws JMSException {
        work.doom(String.valueOf(cause.getMessage()));
        beforeRecovery.run();
        work.refuse(cause);
    }

    public Source source() {
        return source;
    }

    /** Lets go of what closing the session would not. */
    public void release() {
        source.release();
        if (stitching != null) {
            stitching.release();
        }
    }

    /** Closes the consumer of heads first, since it must not outlast what attracts their parts. */
    public void close() throws JMSException {
        try {
            source.close();
        } finally {
            release();
        }
    }
}
