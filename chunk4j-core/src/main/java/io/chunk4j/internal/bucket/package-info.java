/** Moves packed payloads to and from objects, in parallel pieces, through whichever client implements the port. */
@NullMarked
package io.chunk4j.internal.bucket;

import org.jspecify.annotations.NullMarked;
