package io.chunk4j.store;

import io.chunk4j.wire.Envelope;
import java.util.Optional;
import java.util.Set;

/**
 * Keeps chunks until their payload has been delivered. An implementation is thread-safe, may block, and throws a
 * {@link RuntimeException} when it cannot do what is asked; the chunk then stays on the broker.
 *
 * <p>No lock is held between calls, but {@link #put} and {@link #finish} are each atomic across instances. The module
 * chunk4j-test has the contract as tests.
 */
public interface ChunkStore {

    /** What became of a chunk that was put. */
    enum PutResult {
        /** It is stored now. */
        STORED,
        /** A chunk with its index was there already, and was left as it is. */
        DUPLICATE,
        /** Its payload is finished, so it is not needed. */
        FINISHED
    }

    /**
     * Tells whether stored chunks outlive this process and are seen by every instance. If so, a chunk is acknowledged
     * to the broker as soon as {@link #put} returns, so that must commit on its own, outside any caller's transaction.
     */
    boolean isDurable();

    /**
     * Stores a chunk under its index, and renews its payload. The first chunk with an index wins, and only its call
     * returns {@code STORED}. Nothing is kept for a finished payload.
     */
    PutResult put(PayloadKey key, Envelope chunk);

    /** Returns the indexes that are stored. It is called often while a head waits, so it must not read the data. */
    Set<Integer> indexes(PayloadKey key);

    /** Returns a stored chunk, which is any that {@link #indexes} lists. */
    Optional<Envelope> get(PayloadKey key, int index);

    /** Starts the retention of a payload's chunks afresh, because its head is still about. */
    void renew(PayloadKey key);

    /**
     * Removes a payload's chunks, those of a concurrent put too, and remembers for a while that it is finished. Repeating
     * it does no harm.
     */
    void finish(PayloadKey key);

    /** Tells whether a payload was finished recently. The health indicator calls it too. */
    boolean isFinished(PayloadKey key);

    /** Removes what has outlived its retention. Every instance calls it from time to time, possibly all at once. */
    void removeExpired();
}
