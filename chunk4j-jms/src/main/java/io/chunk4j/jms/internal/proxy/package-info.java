/** Wraps connections, sessions, producers and consumers. It may use {@code send} and {@code stitch} and what they use. */
@NullMarked
package io.chunk4j.jms.internal.proxy;

import org.jspecify.annotations.NullMarked;
