package io.chunk4j.internal.compress;

import com.github.luben.zstd.Zstd;
import io.chunk4j.CorruptChunkException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/**
 * One zstd frame of a packed payload, and the range of the payload that it holds.
 *
 * @param offset where it starts in the array of packed bytes
 */
public record ZstdFrame(int offset, int length, int contentOffset, int contentSize) {

    public static final int MAX_COUNT = 1024;

    private static final int MAGIC = 0xFD2FB528;
    private static final int[] DICTIONARY_ID_SIZES = {0, 1, 2, 4};
    private static final int RUN_LENGTH_BLOCK = 1;

    /**
     * Finds a payload's frames from their headers, without inflating anything.
     *
     * @throws CorruptChunkException if they do not add up to the payload's sizes
     */
    public static List<ZstdFrame> of(ZstdCodec.Declared payload, byte[] packed, int offset) {
        ByteBuffer in = ByteBuffer.wrap(packed, offset, payload.packedSize()).order(ByteOrder.LITTLE_ENDIAN);
        List<ZstdFrame> frames = new ArrayList<>();
        int content = 0;
        while (in.hasRemaining()) {
            int start = in.position();
            if (frames.size() == MAX_COUNT) {
                throw ZstdCodec.notItsSize(payload, "it has more than " + MAX_COUNT + " zstd frames");
            }
            if (!skipFrame(in)) {
                throw ZstdCodec.notItsSize(payload, "zstd frame " + frames.size() + " is cut, or is not a frame");
            }
            long size = Zstd.getFrameContentSize(packed, start, in.position() - start);
            if (size < 0 || size > payload.size() - content) {
                throw ZstdCodec.notItsSize(payload, "its zstd frames say otherwise");
            }
            frames.add(new ZstdFrame(start, in.position() - start, content, (int) size));
            content += (int) size;
        }
        if (content != payload.size()) {
            throw ZstdCodec.notItsSize(payload, "its zstd frames say otherwise");
        }
        return frames;
    }

    /**
     * Moves past a frame as RFC 8878 lays it out, and tells whether there was a whole one. The older zstd-jni that
     * Kafka's client brings has no method for this.
     */
    private static boolean skipFrame(ByteBuffer in) {
        if (in.remaining() < Integer.BYTES + 1 || in.getInt() != MAGIC) {
            return false;
        }
        int descriptor = Byte.toUnsignedInt(in.get());
        int sizeFlag = descriptor >> 6;
        int singleSegment = (descriptor >> 5) & 1;
        int windowField = 1 - singleSegment;
        int sizeField = sizeFlag == 0 ? singleSegment : 1 << sizeFlag;
        boolean whole = skip(in, windowField + DICTIONARY_ID_SIZES[descriptor & 3] + sizeField);
        for (boolean last = false; whole && !last; ) {
            if (in.remaining() < 3) {
                return false;
            }
            int block = Short.toUnsignedInt(in.getShort()) | (Byte.toUnsignedInt(in.get()) << 16);
            last = (block & 1) == 1;
            whole = skip(in, ((block >> 1) & 3) == RUN_LENGTH_BLOCK ? 1 : block >> 3);
        }
        boolean hasChecksum = (descriptor & 4) != 0;
        return whole && skip(in, hasChecksum ? Integer.BYTES : 0);
    }

    private static boolean skip(ByteBuffer in, int bytes) {
        if (in.remaining() < bytes) {
            return false;
        }
        in.position(in.position() + bytes);
        return true;
    }
}
