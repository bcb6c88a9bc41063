/** Puts together what the transports of one application share. It may use every other package of the core. */
@NullMarked
package io.chunk4j.internal.runtime;

import org.jspecify.annotations.NullMarked;
