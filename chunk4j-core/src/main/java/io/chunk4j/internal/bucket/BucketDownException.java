package io.chunk4j.internal.bucket;

import io.chunk4j.ChunkException;
import org.jspecify.annotations.Nullable;

/** A bucket cannot be reached, or is overloaded. Nothing is wrong with the message or its object. */
public final class BucketDownException extends ChunkException {
    private static final long serialVersionUID = 1L;

    public BucketDownException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
