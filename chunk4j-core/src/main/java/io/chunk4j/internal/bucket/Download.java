package io.chunk4j.internal.bucket;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.compress.SliceInput;
import io.chunk4j.internal.format.ObjectRef;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Reads one object in pieces, side by side: into one array, or as a stream through a few buffers. One thread uses it. */
public final class Download extends SliceInput {
    private static final int BUFFER_SIZE = 4 << 20;

    /** Reads a range of the object, and returns the object's tag. */
    interface Ranges {
        String read(long from, Slice into);
    }

    private final ObjectRef object;
    private final long size;
    private final Ranges ranges;
    private final int window;
    private final Pieces<Slice> pieces;
    private final AtomicReference<@Nullable String> tag = new AtomicReference<>();
    private long requested;
    private @Nullable Slice last;

    Download(ObjectRef object, long size, Ranges ranges, int window, Executor pool) {
        this.object = object;
        this.size = size;
        this.ranges = ranges;
        this.window = window;
        this.pieces = new Pieces<>(pool);
    }

    /** Returns the whole object, which must fit in an array. */
    public byte[] toArray() {
        Slice whole = Slice.of(new byte[Math.toIntExact(size)]);
        int count = Buckets.pieceCount(size);
        for (int i = 1; i < count; i++) {
            Slice piece = whole.share(i, count);
            pieces.start(() -> fetch(piece.offset(), piece));
        }
        fetch(0, whole.share(0, count));
        while (pieces.count() > 0) {
            pieces.next();
        }
        return whole.bytes();
    }

    @Override
    protected @Nullable Slice next() {
        for (Slice free = last; requested < size && pieces.count() < window; free = null) {
            long from = requested;
            int length = (int) Math.min(BUFFER_SIZE, size - from);
            Slice piece = new Slice(free == null ? new byte[length] : free.bytes(), 0, length);
            pieces.start(() -> fetch(from, piece));
            requested += length;
        }
        last = pieces.count() == 0 ? null : pieces.next();
        return last;
    }

    private Slice fetch(long from, Slice into) {
        String seen = ranges.read(from, into);
        if (!tag.compareAndSet(null, seen) && !seen.equals(tag.get())) {
            throw new CorruptChunkException("The " + object + " was changed while it was read");
        }
        return into;
    }

    @Override
    public void close() {
        pieces.giveUp();
    }
}
