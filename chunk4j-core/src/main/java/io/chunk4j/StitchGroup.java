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

    /** Adds a chunk and returns the number of bytes by which the group grew. */
    int add(Chunk chunk) {
        if (chunk.groupSize() != size) {
            throw new CorruptChunkException(chunk + " contradicts its group, which has " + size + " chunks");
        }
        byte[] earlier = slices.putIfAbsent(chunk.orderIndex(), chunk.bytes());
        if (earlier == null) {
            byteSize += chunk.bytes().length;
            return chunk.bytes().length;
        }
        if (!Arrays.equals(earlier, chunk.bytes())) {
            throw new CorruptChunkException(chunk + " differs from an earlier chunk with the same index");
        }
        return 0;
    }

    long byteSize() {
        return byteSize;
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
