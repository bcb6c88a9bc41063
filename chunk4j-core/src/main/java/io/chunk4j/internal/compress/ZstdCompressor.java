package io.chunk4j.internal.compress;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import com.github.luben.zstd.ZstdException;
import io.chunk4j.ChunkException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Compresses a payload into zstd frames, side by side. The native library must be loaded. */
public final class ZstdCompressor {

    /** The most content in a frame. Smaller ones compress worse, and a larger one holds up the garbage collector. */
    public static final int FRAME_SIZE = 4 << 20;

    private static final int LEVEL = 1;

    private ZstdCompressor() {}

    /** Returns the frames, from the start of an array, or null if they take more than {@code capacity} bytes. */
    public static @Nullable Slice compress(byte[] payload, int capacity) {
        byte[] shared = new byte[capacity];
        int count = (payload.length - 1) / FRAME_SIZE + 1;
        if (count == 1) {
            return frame(Slice.of(payload), Slice.of(shared));
        }
        Scratch scratch = new Scratch(capacity / count + 1);
        List<Optional<Slice>> frames = SideBySide.map(
                count,
                i -> scratch.lend(
                        own -> frameThrough(own, Slice.share(payload, i, count), Slice.share(shared, i, count))));
        return join(frames, payload, shared);
    }

    private static Optional<Slice> frameThrough(byte[] scratch, Slice content, Slice room) {
        return Optional.ofNullable(frame(content, new Slice(scratch, 0, room.length())))
                .map(frame -> frame.copyTo(room.bytes(), room.offset()));
    }

    /**
     * Moves the frames together within their array. One that outgrew its share is made again, in all the room that is
     * free once the later ones stand at the end.
     */
    private static @Nullable Slice join(List<Optional<Slice>> frames, byte[] payload, byte[] shared) {
        int count = frames.size();
        int firstMissing = frames.indexOf(Optional.<Slice>empty());
        int tail = shared.length;
        for (int i = count - 1; firstMissing >= 0 && i > firstMissing; i--) {
            Slice frame = frames.get(i).orElse(null);
            if (frame != null) {
                tail -= frame.length();
                frames.set(i, Optional.of(frame.moveTo(tail)));
            }
        }
        int end = 0;
        for (int i = 0; i < count; i++) {
            Slice frame = frames.get(i).orElse(null);
            if (frame == null) {
                frame = frame(Slice.share(payload, i, count), new Slice(shared, end, tail - end));
                if (frame == null) {
                    return null;
                }
            } else if (frame.offset() == tail) {
                tail += frame.length();
            }
            end += frame.moveTo(end).length();
        }
        return new Slice(shared, 0, end);
    }

    /** Returns the part of the room that the frame fills, or null if it does not fit. */
    static @Nullable Slice frame(Slice content, Slice room) {
        try (ZstdCompressCtx context = new ZstdCompressCtx()) {
            int length = context.setLevel(LEVEL)
                    .compressByteArray(
                            room.bytes(),
                            room.offset(),
                            room.length(),
                            content.bytes(),
                            content.offset(),
                            content.length());
            return new Slice(room.bytes(), room.offset(), length);
        } catch (ZstdException e) {
            if (e.getErrorCode() == Zstd.errDstSizeTooSmall()) {
                return null;
            }
            throw new ChunkException("zstd could not compress " + content.length() + " bytes: " + e.getMessage(), e);
        }
    }
}
