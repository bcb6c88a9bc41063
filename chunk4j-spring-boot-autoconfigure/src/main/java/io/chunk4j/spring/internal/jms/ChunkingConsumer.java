package io.chunk4j.spring.internal.jms;

import io.chunk4j.ChunkException;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageListener;
import java.lang.System.Logger.Level;
import java.lang.reflect.Method;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A consumer that returns whole messages only. */
final class ChunkingConsumer extends Decorator {

    /** Once a payload has begun to arrive, its next chunk is waited for even beyond the caller's timeout. */
    private static final long NEXT_CHUNK_MILLIS = 500;

    private final ChunkingSession session;
    private final UnitOfWork work;
    private final Source source;
    private final @Nullable Stitching stitching;
    private final @Nullable String selector;

    /**
     * Creates the consumer.
     *
     * @param stitching null to return chunks as they are
     * @param selector the caller's own
     */
    ChunkingConsumer(ChunkingSession session, Source source, @Nullable Stitching stitching, @Nullable String selector) {
        this.session = session;
        this.work = session.work();
        this.source = source;
        this.stitching = stitching;
        this.selector = selector;
    }

    @Override
    @Nullable
    Object handle(Method method, Object[] arguments) throws Throwable {
        switch (method.getName()) {
            case "receive", "receiveNoWait" -> {
                long unlessGiven = method.getName().equals("receive") ? 0 : -1;
                Message message = next(arguments.length == 0 ? unlessGiven : (Long) arguments[0]);
                if (message != null) {
                    work.delivered(message);
                }
                return message;
            }
            case "getMessageSelector" -> {
                return selector;
            }
            case "getMessageListener" -> {
                return session.listeners().get(this);
            }
            case "setMessageListener" -> session.listeners().set(this, (MessageListener) arguments[0]);
            case "close" -> {
                session.listeners().set(this, null);
                release();
                source.close();
            }
            default -> {
                if (source instanceof PlainSource plain) {
                    return pass(plain.consumer(), method, arguments);
                }
                throw new UnsupportedOperationException(method.getName() + " on a queue's consumer");
            }
        }
        return null;
    }

    /** Calls a listener with the next message, if one comes in time. */
    void push(MessageListener listener, long millis) throws JMSException {
        Message message = next(millis);
        if (message != null) {
            try {
                work.markUsed();
                listener.onMessage(message);
            } catch (RuntimeException | Error e) {
                session.prepareToRecover();
                work.listenerFailed();
                throw e;
            }
            work.listenerReturned(message);
        }
    }

    /** Returns the next whole message, with a timeout as for {@link Source#receive}. */
    private @Nullable Message next(long millis) throws JMSException {
        work.releaseHeap();
        long start = System.nanoTime();
        for (long wait = millis; ; ) {
            Message message = source.receive(wait);
            if (stitching == null || (message != null && !ChunkMessages.isChunk(message))) {
                return message;
            }
            if (message == null) {
                stitching.idle();
                return null;
            }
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
            long left = millis - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
            if (session.connection().isStopped() || (refused && millis != 0 && left <= 0)) {
                return null;
            }
            wait = millis == 0 ? 0 : Math.max(left, refused ? 1 : NEXT_CHUNK_MILLIS);
        }
    }

    /** Makes sure that no failure, however unexpected, leaves chunks behind for the next commit to acknowledge. */
    private @Nullable Message take(Stitching stitching, Message chunk) throws JMSException {
        try {
            return stitching.take(chunk);
        } catch (ChunkException e) {
            throw e;
        } catch (JMSException | RuntimeException | Error e) {
            try {
                refuse(new ChunkException("Stitching failed: " + e, e));
            } catch (JMSException | RuntimeException alsoFailed) {
                work.releaseHeap();
                System.getLogger(getClass().getName()).log(Level.DEBUG, "Could not hand chunks back", alsoFailed);
            }
            throw e;
        }
    }

    private void refuse(ChunkException cause) throws JMSException {
        work.doom(String.valueOf(cause.getMessage()));
        session.prepareToRecover();
        work.refuse(cause);
    }

    void returnPrefetched() throws JMSException {
        source.returnPrefetched();
    }

    void release() {
        session.remove(this);
        source.release();
        if (stitching != null) {
            stitching.release();
        }
    }

    @Override
    public String toString() {
        return "chunk4j on " + source;
    }
}
