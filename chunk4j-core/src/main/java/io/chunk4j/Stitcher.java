package io.chunk4j;

import java.util.Optional;

/** Puts a payload together from the chunks that a {@link Chopper} made. */
@FunctionalInterface
public interface Stitcher {

    /**
     * Takes a chunk, in any order, and returns the payload if this chunk completes it. Duplicates are ignored.
     *
     * @throws CorruptChunkException if the chunk contradicts its group; the group stays as it was
     * @throws PayloadTooLargeException if the group outgrows the size limit; the group is dropped
     */
    Optional<byte[]> stitch(Chunk chunk);
}
