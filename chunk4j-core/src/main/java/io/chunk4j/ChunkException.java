package io.chunk4j;

import org.jspecify.annotations.Nullable;

/** A payload could not be chopped, stitched or stored. The message names the cause and never holds payload bytes. */
public class ChunkException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    /** Creates an exception that has no underlying cause. */
    public ChunkException(String message) {
        super(message);
    }

    /** Creates an exception with its cause. */
    public ChunkException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
