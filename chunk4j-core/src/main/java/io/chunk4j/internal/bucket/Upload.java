package io.chunk4j.internal.bucket;

import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.budget.ByteRate;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.format.ObjectRef;
import java.lang.System.Logger.Level;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Writes one object: in one request if it is small, and otherwise in pieces, side by side. Its bytes come as a whole array,
 * or bit by bit, through a few buffers. The sending thread uses it, and must {@link #abort} it unless it is completed.
 */
public final class Upload {
    /** S3's least size for a piece. */
    private static final int BUFFER_SIZE = 5 << 20;
    /** Buffers grow after so many pieces, since S3 allows 10,000. */
    private static final int PIECES_A_SIZE = 1000;

    private final ObjectStore store;
    private final ObjectRef object;
    private final ByteRate rate;
    private final int window;
    private final Pieces<byte[]> pieces;
    private ObjectStore.@Nullable Multipart multipart;
    private int started;
    private byte[] buffer = new byte[0];
    private int filled;

    Upload(ObjectStore store, ObjectRef object, ByteRate rate, int window, Executor pool) {
        this.store = store;
        this.object = object;
        this.rate = rate;
        this.window = window;
        this.pieces = new Pieces<>(pool);
    }

    /** Uploads a whole object without copying it, and returns when it expires. */
    public Optional<Instant> complete(Slice whole) {
        int count = Buckets.pieceCount(whole.length());
        if (count == 1) {
            pace(whole);
            return store.put(object, whole);
        }
        for (int i = 0; i < count; i++) {
            start(whole.share(i, count));
        }
        return finish();
    }

    public void write(byte[] bytes, int offset, int length) {
        for (int done = 0; done < length; ) {
            if (filled == buffer.length) {
                nextBuffer(length - done);
            }
            int count = Math.min(length - done, buffer.length - filled);
            System.arraycopy(bytes, offset + done, buffer, filled, count);
            filled += count;
            done += count;
        }
    }

    /** Returns what was written, unless some of it has been uploaded. */
    public Optional<Slice> unsent() {
        return started == 0 ? Optional.of(new Slice(buffer, 0, filled)) : Optional.empty();
    }

    /** Uploads the rest of what was written, and returns when the object expires. */
    public Optional<Instant> complete() {
        Slice rest = new Slice(buffer, 0, filled);
        if (started == 0) {
            return complete(rest);
        }
        start(rest);
        return finish();
    }

    /** Leaves no unfinished upload behind, if the bucket can be told. */
    public void abort() {
        pieces.giveUp();
        if (multipart != null) {
            boolean interrupted = Thread.interrupted();
            try {
                multipart.abort();
            } catch (RuntimeException e) {
                System.getLogger("io.chunk4j")
                        .log(
                                Level.WARNING,
                                "An unfinished upload of " + object + " is left for the bucket's lifecycle rule: " + e);
            } finally {
                if (interrupted) {
                    Thread.currentThread().interrupt();
                }
            }
        }
    }

    private void nextBuffer(int wanted) {
        if (buffer.length < BUFFER_SIZE) {
            // Most payloads that are written bit by bit are small ones, on their way through encryption.
            buffer = Arrays.copyOf(
                    buffer,
                    filled > BUFFER_SIZE / 16 ? BUFFER_SIZE : (int) Math.min(BUFFER_SIZE, 4L * filled + wanted));
            return;
        }
        start(Slice.of(buffer));
        int size = BUFFER_SIZE * (1 + started / PIECES_A_SIZE);
        byte[] free = pieces.count() < window ? null : pieces.next();
        buffer = free != null && free.length == size ? free : new byte[size];
        filled = 0;
    }

    private void start(Slice piece) {
        ObjectStore.Multipart upload = multipart == null ? store.beginUpload(object) : multipart;
        multipart = upload;
        int number = ++started;
        pace(piece);
        pieces.start(() -> {
            upload.put(number, piece);
            return piece.bytes();
        });
    }

    private Optional<Instant> finish() {
        while (pieces.count() > 0) {
            pieces.next();
        }
        return requireNonNull(multipart).complete();
    }

    private void pace(Slice piece) {
        try {
            rate.pace(piece.length());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new ChunkException("Interrupted while waiting for chunk4j.send.max-bytes-per-second", e);
        }
    }
}
