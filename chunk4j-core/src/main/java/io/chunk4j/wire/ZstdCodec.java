package io.chunk4j.wire;

import com.github.luben.zstd.ZstdDecompressCtx;
import com.github.luben.zstd.ZstdException;
import com.github.luben.zstd.util.Native;
import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Loads zstd's native library, tells what it would save on a payload, and inflates with it. */
final class ZstdCodec {

    private static final int SAMPLES = 16;
    private static final int SAMPLE_SIZE = 8 << 10;
    private static final @Nullable String LOAD_FAILURE = load();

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

    static boolean isAvailable() {
        return LOAD_FAILURE == null;
    }

    /** Estimates compressed size over original size, from samples spread over the payload; 0 if it is too small to sample. */
    static double estimateRatio(byte[] payload) {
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

    /** Inflates into an array of the declared size, so that no input can take more memory than it declared. */
    static byte[] inflate(PayloadInfo payload, byte[] packed, int offset) {
        if (LOAD_FAILURE != null) {
            throw new ChunkException(
                    "Payload " + payload.id() + " is compressed, and zstd's native library cannot be loaded here."
                            + " Name a writable directory with -DZstdTempFolder, or switch compression off on the sender. Cause: "
                            + LOAD_FAILURE);
        }
        List<ZstdFrame> frames = ZstdFrame.of(payload, packed, offset);
        byte[] bytes = new byte[payload.size()];
        List<String> failures = SideBySide.map(frames.size(), i -> inflate(frames.get(i), packed, bytes)).stream()
                .flatMap(Optional::stream)
                .toList();
        if (!failures.isEmpty()) {
            throw notItsSize(payload, failures.get(0));
        }
        return bytes;
    }

    /** Returns what went wrong, if anything did. */
    private static Optional<String> inflate(ZstdFrame frame, byte[] packed, byte[] bytes) {
        try (ZstdDecompressCtx context = new ZstdDecompressCtx()) {
            int length = context.decompressByteArray(
                    bytes, frame.contentOffset(), frame.contentSize(), packed, frame.offset(), frame.length());
            return length == frame.contentSize()
                    ? Optional.empty()
                    : Optional.of("a frame of " + frame.contentSize() + " bytes gives " + length);
        } catch (ZstdException e) {
            return Optional.of(String.valueOf(e.getMessage()));
        }
    }

    static CorruptChunkException notItsSize(PayloadInfo payload, String reason) {
        return new CorruptChunkException("Payload " + payload.id() + " does not inflate to its declared "
                + payload.size() + " bytes: " + reason);
    }
}
