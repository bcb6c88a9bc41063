package io.chunk4j.spring;

import io.chunk4j.DropCause;
import java.util.List;
import java.util.UUID;

/**
 * An application event: an unfinished payload was handed back to the broker, which redelivers or dead-letters it.
 * Nothing was deleted. It is published on the thread that gave up.
 *
 * @param transport "sqs" or "jms"
 * @param destination the queue's or topic's name
 * @param payloadId the id in the payload's chunks
 * @param cause the limit that was reached
 * @param missingIndexes the chunks that had not arrived, in ascending order; 0 is the head
 */
public record PayloadGivenUpEvent(
        String transport, String destination, UUID payloadId, DropCause cause, List<Integer> missingIndexes) {}
