package io.chunk4j.internal.compress;

import static java.util.Objects.requireNonNull;

import com.github.luben.zstd.Zstd;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Reads a stream once, in blocks, and writes it as zstd frames or as it is. One thread uses it. */
public final class StreamCompressor {
    /** With this size, no payload that fits in an array has more frames than a reader allows. */
    private static final int BLOCK_SIZE = 2 << 20;

    private static final int LANES = 2;
    private static final double WORTHWHILE = 0.95;

    private final InputStream source;
    private final byte[][] blocks = new byte[LANES][BLOCK_SIZE];
    private final int[] lengths = new int[LANES];
    private final boolean compresses;
    private boolean ended;

    /** Reads the first blocks, which decide whether the stream is compressed. */
    public StreamCompressor(InputStream source, boolean mayCompress) throws IOException {
        this.source = source;
        fill();
        this.compresses = mayCompress
                && lengths[0] > 0
                && ZstdCodec.isAvailable()
                && IntStream.range(0, LANES)
                        .anyMatch(lane -> lengths[lane] > 0
                                && ZstdCodec.estimateRatio(Arrays.copyOf(blocks[lane], lengths[lane])) < WORTHWHILE);
    }

    public boolean compresses() {
        return compresses;
    }

    public void writeTo(OutputStream out) throws IOException {
        byte[][] frames = new byte[LANES][compresses ? (int) Zstd.compressBound(BLOCK_SIZE) : 0];
        for (; lengths[0] > 0; fill()) {
            List<Slice> packed =
                    SideBySide.map(compresses && lengths[1] > 0 ? LANES : 1, lane -> pack(lane, frames[lane]));
            for (int lane = 0; lane < LANES && lengths[lane] > 0; lane++) {
                Slice next = lane < packed.size() ? packed.get(lane) : pack(lane, frames[lane]);
                out.write(next.bytes(), next.offset(), next.length());
            }
        }
    }

    private Slice pack(int lane, byte[] frame) {
        Slice block = new Slice(blocks[lane], 0, lengths[lane]);
        return compresses ? requireNonNull(ZstdCompressor.frame(block, Slice.of(frame))) : block;
    }

    private void fill() throws IOException {
        for (int lane = 0; lane < LANES; lane++) {
            lengths[lane] = ended ? 0 : source.readNBytes(blocks[lane], 0, BLOCK_SIZE);
            ended = lengths[lane] < BLOCK_SIZE;
        }
    }
}
