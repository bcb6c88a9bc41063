/** Where a consumer takes its next message from: in order, or in turns between clients. It may use {@code message} and {@code session}. */
@NullMarked
package io.chunk4j.jms.internal.source;

import org.jspecify.annotations.NullMarked;
