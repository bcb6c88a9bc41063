package io.chunk4j;

import io.chunk4j.internal.MissingIndexes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.UUID;

/** The chunks of one payload that have arrived. Memory follows what arrived, not what a chunk claims. */
final class StitchGroup {

    /** What keeping a chunk costs beside its data. Uncounted, a flood of empty chunks would fill the heap. */
    private static final int CHUNK_OVERHEAD = 80;

    final UUID id;
    final Instant started;
    private final int size;
    private final NavigableMap<Integer, byte[]> slices = new TreeMap<>();
    private long byteSize;

    StitchGroup(Chunk first, Instant started) {
        this.id = first.groupId();
        this.size = first.groupSize();
        this.started = started;
    }

    /** Adds a chunk and returns the number of bytes by which {@link #heapSize} grew. */
    long add(Chunk chunk) {
        if (chunk.groupSize() != size) {
            throw new CorruptChunkException(chunk + " contradicts its group, which has " + size + " chunks");
        }
        byte[] earlier = slices.putIfAbsent(chunk.orderIndex(), chunk.bytes());
        if (earlier == null) {
            byteSize += chunk.bytes().length;
            return (long) chunk.bytes().length + CHUNK_OVERHEAD;
        }
        if (!Arrays.equals(earlier, chunk.bytes())) {
            throw new CorruptChunkException(chunk + " differs from an earlier chunk with the same index");
        }
        return 0;
    }

    long byteSize() {
        return byteSize;
    }

    long heapSize() {
        return byteSize + (long) slices.size() * CHUNK_OVERHEAD;
    }

    boolean isComplete() {
        return slices.size() == size;
    }

    List<byte[]> slices() {
        return new ArrayList<>(slices.values());
    }

    DroppedGroup dropped(DropCause cause) {
        return new DroppedGroup(id, cause, MissingIndexes.of(size, slices.keySet()));
    }
}
