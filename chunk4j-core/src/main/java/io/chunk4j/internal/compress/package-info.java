/** Compresses and inflates with zstd. It knows nothing of envelopes. */
@NullMarked
package io.chunk4j.internal.compress;

import org.jspecify.annotations.NullMarked;
