package io.chunk4j.wire;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import com.github.luben.zstd.ZstdDecompressCtx;
import com.github.luben.zstd.ZstdException;
import com.github.luben.zstd.util.Native;
import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import java.lang.System.Logger.Level;
import org.jspecify.annotations.Nullable;

/** Compresses and inflates with zstd's native library, where that can be loaded. */
final class ZstdCodec {

    private static final int LEVEL = 1;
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
        int length = compress(sample, new byte[sample.length]);
        return length < 0 ? 1 : (double) length / sample.length;
    }

    /** Compresses into {@code packed} and returns the length, or -1 if that array is too small. */
    static int compress(byte[] payload, byte[] packed) {
        try (ZstdCompressCtx context = new ZstdCompressCtx()) {
            return context.setLevel(LEVEL).compressByteArray(packed, 0, packed.length, payload, 0, payload.length);
        } catch (ZstdException e) {
            if (e.getErrorCode() == Zstd.errDstSizeTooSmall()) {
                return -1;
            }
            throw new ChunkException("zstd could not compress " + payload.length + " bytes: " + e.getMessage(), e);
        }
    }

    /** Inflates into an array of the declared size, so that no input can take more memory than it declared. */
    static byte[] inflate(PayloadInfo payload, byte[] packed, int offset) {
        if (LOAD_FAILURE != null) {
            throw new ChunkException(
                    "Payload " + payload.id() + " is compressed, and zstd's native library cannot be loaded here."
                            + " Name a writable directory with -DZstdTempFolder, or switch compression off on the sender. Cause: "
                            + LOAD_FAILURE);
        }
        if (payload.packedSize() == 0
                || Zstd.getFrameContentSize(packed, offset, payload.packedSize()) != payload.size()) {
            throw notItsSize(payload, "its zstd frame says otherwise");
        }
        byte[] bytes = new byte[payload.size()];
        try (ZstdDecompressCtx context = new ZstdDecompressCtx()) {
            int length = context.decompressByteArray(bytes, 0, bytes.length, packed, offset, payload.packedSize());
            if (length != bytes.length) {
                throw notItsSize(payload, "it gives " + length);
            }
            return bytes;
        } catch (ZstdException e) {
            throw notItsSize(payload, String.valueOf(e.getMessage()));
        }
    }

    private static CorruptChunkException notItsSize(PayloadInfo payload, String reason) {
        return new CorruptChunkException("Payload " + payload.id() + " does not inflate to its declared "
                + payload.size() + " bytes: " + reason);
    }
}
