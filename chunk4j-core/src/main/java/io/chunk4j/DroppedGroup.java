package io.chunk4j;

import java.util.List;
import java.util.UUID;

/**
 * A payload that a stitcher gave up.
 *
 * @param groupId the id that its chunks share
 * @param cause why it was given up
 * @param missingIndexes the chunks that had not arrived, ascending; it prints as ranges and takes no memory per index
 */
public record DroppedGroup(UUID groupId, DropCause cause, List<Integer> missingIndexes) {}
