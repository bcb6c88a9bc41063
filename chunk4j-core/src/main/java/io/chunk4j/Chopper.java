package io.chunk4j;

import java.util.List;

/** Chops a payload into chunks that a {@link Stitcher} puts together again. */
@FunctionalInterface
public interface Chopper {

    /** Returns the payload's chunks in order, under a new group id. An empty payload gives one empty chunk. */
    List<Chunk> chop(byte[] payload);
}
