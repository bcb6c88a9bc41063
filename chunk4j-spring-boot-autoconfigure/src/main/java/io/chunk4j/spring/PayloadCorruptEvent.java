package io.chunk4j.spring;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * An application event: a damaged chunk or payload was kept from the listener and left for the dead-letter queue. It
 * is published on the receiving thread, each time that the broker delivers the message.
 *
 * @param transport "sqs" or "jms"
 * @param destination the queue's or topic's name
 * @param payloadId the id in the payload's chunks, or null if it could not be read
 * @param reason what is wrong, without payload bytes
 */
public record PayloadCorruptEvent(
        String transport, String destination, @Nullable UUID payloadId, String reason) {}
