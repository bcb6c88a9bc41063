package io.chunk4j;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.Arrays;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One slice of a payload. Two chunks are equal when all their components are, the content of {@code bytes} included.
 *
 * @param groupId the same for all chunks of one payload
 * @param orderIndex this chunk's position, from 0
 * @param groupSize how many chunks the payload has
 * @param bytes the slice; it is not copied, so do not change it afterwards
 */
public record Chunk(UUID groupId, int orderIndex, int groupSize, byte[] bytes) implements Serializable {

    /**
     * Creates a chunk.
     *
     * @throws IllegalArgumentException if the index is not within the group
     */
    public Chunk {
        requireNonNull(groupId, "groupId");
        requireNonNull(bytes, "bytes");
        if (orderIndex < 0 || orderIndex >= groupSize) {
            throw new IllegalArgumentException(
                    "Index " + orderIndex + " is not within a group of " + groupSize + " chunks");
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Chunk that
                && groupId.equals(that.groupId)
                && orderIndex == that.orderIndex
                && groupSize == that.groupSize
                && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return 31 * groupId.hashCode() + orderIndex;
    }

    @Override
    public String toString() {
        return "Chunk[" + groupId + ", index " + orderIndex + " of " + groupSize + ", " + bytes.length + " bytes]";
    }
}
