/** Sends messages and batches, chopping what does not fit. It may use {@code client} and {@code format}. */
@NullMarked
package io.chunk4j.sqs.internal.send;

import org.jspecify.annotations.NullMarked;
