package io.chunk4j;

import io.chunk4j.internal.Checks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.UUID;

/** Chops payloads into slices of a fixed size. Thread-safe. */
public final class ChunkChopper implements Chopper {

    private final int byteSize;

    private ChunkChopper(int byteSize) {
        this.byteSize = byteSize;
    }

    /**
     * Returns a chopper whose chunks hold at most {@code byteSize} bytes.
     *
     * @throws IllegalArgumentException if the size is not positive
     */
    public static ChunkChopper ofByteSize(int byteSize) {
        return new ChunkChopper(Checks.positive("byteSize", byteSize));
    }

    @Override
    public List<Chunk> chop(byte[] payload) {
        UUID groupId = UUID.randomUUID();
        int count = payload.length == 0 ? 1 : (payload.length - 1) / byteSize + 1;
        List<Chunk> chunks = new ArrayList<>(count);
        for (int index = 0; index < count; index++) {
            int from = index * byteSize;
            int to = from + Math.min(byteSize, payload.length - from);
            chunks.add(new Chunk(groupId, index, count, Arrays.copyOfRange(payload, from, to)));
        }
        return Collections.unmodifiableList(chunks);
    }
}
