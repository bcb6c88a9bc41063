package io.chunk4j.jms.internal.stitch;

import io.chunk4j.wire.Envelope;
import jakarta.jms.Message;

/** A chunk, with the message that brought it. */
record ReceivedChunk(Message message, Envelope chunk) {}
