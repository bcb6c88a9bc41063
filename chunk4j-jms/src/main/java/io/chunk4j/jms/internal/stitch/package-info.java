/** Gathers chunks into whole messages, from the broker or through a store. It may use {@code source} and what that uses. */
@NullMarked
package io.chunk4j.jms.internal.stitch;

import org.jspecify.annotations.NullMarked;
