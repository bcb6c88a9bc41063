/** How payloads and chunks are written as JMS messages, read from them and selected. It may use {@code provider}. */
@NullMarked
package io.chunk4j.jms.internal.message;

import org.jspecify.annotations.NullMarked;
