/** Decides what becomes of each received message, by a clock and with no I/O. It may use {@code client} and {@code format}. */
@NullMarked
package io.chunk4j.sqs.internal.inbox;

import org.jspecify.annotations.NullMarked;
