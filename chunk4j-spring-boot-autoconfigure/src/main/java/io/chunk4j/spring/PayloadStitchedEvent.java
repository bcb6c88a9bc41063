package io.chunk4j.spring;

import java.time.Duration;
import java.util.UUID;

/**
 * An application event: a chopped payload is whole and verified, and goes to its listener next. A payload that is
 * redelivered is stitched, and announced, again. It is published on the receiving thread.
 *
 * @param transport "sqs" or "jms"
 * @param destination the queue's or topic's name
 * @param payloadId the id in the payload's chunks
 * @param size the payload's length in bytes, before compression, or {@link Integer#MAX_VALUE} for a stream that is longer
 * @param chunkCount the number of its chunks
 * @param stitchTime the time since its first chunk reached this instance
 */
public record PayloadStitchedEvent(
        String transport, String destination, UUID payloadId, int size, int chunkCount, Duration stitchTime) {}
