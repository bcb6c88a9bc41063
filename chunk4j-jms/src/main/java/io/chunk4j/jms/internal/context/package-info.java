/** Wraps a JMSContext, by adapting it to the objects that {@code proxy} wraps. */
@NullMarked
package io.chunk4j.jms.internal.context;

import org.jspecify.annotations.NullMarked;
