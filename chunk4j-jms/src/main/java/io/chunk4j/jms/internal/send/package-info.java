/** Sends an oversized message as chunks, in one transaction. It may use {@code message} and {@code session}. */
@NullMarked
package io.chunk4j.jms.internal.send;

import org.jspecify.annotations.NullMarked;
