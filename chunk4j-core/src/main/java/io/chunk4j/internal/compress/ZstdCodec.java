package io.chunk4j.internal.compress;

import com.github.luben.zstd.ZstdDecompressCtx;
import com.github.luben.zstd.ZstdException;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.github.luben.zstd.util.Native;
import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Loads zstd's native library, tells what it would save on a payload, and inflates with it. */
public final class ZstdCodec {

    private static final int SAMPLES = 16;
    private static final int SAMPLE_SIZE = 8 << 10;
    private static final @Nullable String LOAD_FAILURE = load();

    /** What a payload's chunks say of it. Sizes are in bytes. */
    public record Declared(UUID id, int size, int packedSize) {}

    private ZstdCodec() {}

    private static @Nullable String load() {
        try {
            Native.load();
            return null;
        } catch (LinkageError | RuntimeException e) {
            System.getLogger(ZstdCodec.class.getName())
                    .log(
                            Level.WARNING,
                            "zstd's native library cannot be loaded, so payloads are sent uncompressed and compressed ones cannot be read."
                                    + " If the temporary directory is read-only or noexec, name another with -DZstdTempFolder. Cause: "
                                    + e);
            return e.toString();
        }
    }

    public static boolean isAvailable() {
        return LOAD_FAILURE == null;
    }

    /** Estimates compressed size over original size, from samples spread over the payload; 0 if it is too small to sample. */
    public static double estimateRatio(byte[] payload) {
        if (payload.length < 4 * SAMPLES * SAMPLE_SIZE) {
            return 0;
        }
        byte[] sample = new byte[SAMPLES * SAMPLE_SIZE];
        for (int i = 0; i < SAMPLES; i++) {
            int from = (int) ((long) (payload.length - SAMPLE_SIZE) * i / (SAMPLES - 1));
            System.arraycopy(payload, from, sample, i * SAMPLE_SIZE, SAMPLE_SIZE);
        }
        Slice packed = ZstdCompressor.compress(sample, sample.length);
        return packed == null ? 1 : (double) packed.length() / sample.length;
    }

    /** Inflates into an array of the declared size, so that no input can take much more memory than it declared. */
    public static byte[] inflate(Declared payload, byte[] packed, int offset) {
        requireLibrary(payload.id());
        List<ZstdFrame> frames = ZstdFrame.of(payload, packed, offset);
        byte[] bytes = new byte[payload.size()];
        int largest = frames.stream().mapToInt(ZstdFrame::contentSize).max().orElse(0);
        if (frames.size() == 1 || largest > ZstdCompressor.FRAME_SIZE) {
            // Another writer's frames can be too large to hold twice.
            frames.forEach(frame -> inflate(payload, frame, packed, bytes, frame.contentOffset()));
        } else {
            Scratch scratch = new Scratch(largest);
            SideBySide.map(
                    frames.size(),
                    i -> scratch.lend(own -> {
                        ZstdFrame frame = frames.get(i);
                        return inflate(payload, frame, packed, own, 0).copyTo(bytes, frame.contentOffset());
                    }));
        }
        return bytes;
    }

    /** Returns a stream that inflates another. It holds native memory until it is closed. */
    public static InputStream inflating(UUID payloadId, InputStream frames) throws IOException {
        requireLibrary(payloadId);
        return new ZstdInputStreamNoFinalizer(frames);
    }

    private static void requireLibrary(UUID payloadId) {
        if (LOAD_FAILURE != null) {
            throw new ChunkException(
                    "Payload " + payloadId + " is compressed, and zstd's native library cannot be loaded here."
                            + " Name a writable directory with -DZstdTempFolder, or switch compression off on the sender. Cause: "
                            + LOAD_FAILURE);
        }
    }

    /** Returns the frame's content, which it puts into the target at the offset. */
    private static Slice inflate(Declared payload, ZstdFrame frame, byte[] packed, byte[] target, int offset) {
        try (ZstdDecompressCtx context = new ZstdDecompressCtx()) {
            int length = context.decompressByteArray(
                    target, offset, frame.contentSize(), packed, frame.offset(), frame.length());
            if (length != frame.contentSize()) {
                throw notItsSize(payload, "a frame of " + frame.contentSize() + " bytes gives " + length);
            }
            return new Slice(target, offset, length);
        } catch (ZstdException e) {
            throw notItsSize(payload, String.valueOf(e.getMessage()));
        }
    }

    static CorruptChunkException notItsSize(Declared payload, String reason) {
        return new CorruptChunkException("Payload " + payload.id() + " does not inflate to its declared "
                + payload.size() + " bytes: " + reason);
    }
}
