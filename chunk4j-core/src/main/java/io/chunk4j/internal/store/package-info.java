/** The local store, on the heap and in temporary files. */
@NullMarked
package io.chunk4j.internal.store;

import org.jspecify.annotations.NullMarked;
