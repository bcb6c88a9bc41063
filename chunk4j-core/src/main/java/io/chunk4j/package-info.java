/** Chops a payload into chunks and stitches them again, in memory, for any transport. */
@NullMarked
package io.chunk4j;

import org.jspecify.annotations.NullMarked;
