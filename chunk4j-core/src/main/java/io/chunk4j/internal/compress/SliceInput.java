package io.chunk4j.internal.compress;

import io.chunk4j.internal.BulkInput;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Reads a series of slices as one stream. Each is asked for when the one before it has been read. */
public abstract class SliceInput extends BulkInput {
    private ByteBuffer current = ByteBuffer.allocate(0);

    /** Returns the next slice, or null at the end and ever after. */
    protected abstract @Nullable Slice next();

    @Override
    protected final int readSome(byte[] into, int offset, int length) {
        while (!current.hasRemaining()) {
            Slice next = next();
            if (next == null) {
                return -1;
            }
            current = ByteBuffer.wrap(next.bytes(), next.offset(), next.length());
        }
        int count = Math.min(length, current.remaining());
        current.get(into, offset, count);
        return count;
    }
}
