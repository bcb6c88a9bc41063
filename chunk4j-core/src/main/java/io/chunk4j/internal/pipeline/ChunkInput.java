package io.chunk4j.internal.pipeline;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.compress.SliceInput;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.wire.Envelope;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Reads a payload's packed bytes from its chunks, and throws {@link CorruptChunkException} if they are not as declared. */
final class ChunkInput extends SliceInput {
    private final Manifest payload;
    private final IntFunction<Envelope> chunks;
    private int index;
    private long length;

    /** Each chunk is asked for once, in order. */
    ChunkInput(Manifest payload, IntFunction<Envelope> chunks) {
        this.payload = payload;
        this.chunks = chunks;
    }

    @Override
    protected @Nullable Slice next() {
        if (index == payload.count()) {
            return null;
        }
        Envelope chunk = chunks.apply(index);
        if (chunk.index() != index || !chunk.manifest().equals(payload)) {
            throw new CorruptChunkException(chunk + " contradicts its payload, of which chunk " + index
                    + " is expected: it says " + chunk.manifest());
        }
        index++;
        length += chunk.dataSize();
        if (length > payload.packedSize() || (index == payload.count() && length < payload.packedSize())) {
            throw new CorruptChunkException("The chunks of payload " + payload.id() + " do not have the declared "
                    + payload.packedSize() + " bytes");
        }
        return chunk.data();
    }
}
