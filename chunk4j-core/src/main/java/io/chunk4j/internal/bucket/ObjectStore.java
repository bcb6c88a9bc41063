package io.chunk4j.internal.bucket;

import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.format.ObjectRef;
import java.time.Instant;
import java.util.Optional;

/** The operations that chunk4j needs of S3. Each blocks, and any thread may call it. A failure is a {@link ChunkException}. */
public interface ObjectStore {
    /** Writes an object, and returns when a lifecycle rule will remove it, if one will. */
    Optional<Instant> put(ObjectRef object, Slice data);

    Multipart beginUpload(ObjectRef object);

    /**
     * Fills a slice with an object's bytes from a position on, and returns a tag that changes when the object does.
     *
     * @param size the length that the object must have; nothing is read from one of another
     * @throws BucketDownException if it may work later
     * @throws CorruptChunkException if the object is missing, forbidden or of another length
     */
    String read(ObjectRef object, long size, long from, Slice into);

    void delete(ObjectRef object);

    /** Throws unless the object's bucket exists and answers. The object itself need not exist. */
    void ping(ObjectRef object);

    /** An upload in pieces, which is billed until it is completed or aborted. */
    interface Multipart {
        /** Uploads a piece. Their numbers begin at 1, and several may be under way at once. */
        void put(int number, Slice data);

        /** Returns as {@link ObjectStore#put} does. */
        Optional<Instant> complete();

        void abort();
    }
}
