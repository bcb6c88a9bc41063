package io.chunk4j;

/** A chunk is damaged, is of an unknown format version, or contradicts the other chunks of its payload. */
public final class CorruptChunkException extends ChunkException {

    private static final long serialVersionUID = 1L;

    /** Creates an exception that has no underlying cause. */
    public CorruptChunkException(String message) {
        super(message);
    }

    /** Creates an exception with its cause. */
    public CorruptChunkException(String message, Throwable cause) {
        super(message, cause);
    }
}
