/** Where parts wait for the rest of their payload. */
@NullMarked
package io.chunk4j.store;

import org.jspecify.annotations.NullMarked;
