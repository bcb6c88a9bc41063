/** The validated settings, as plain records. */
@NullMarked
package io.chunk4j.internal.settings;

import org.jspecify.annotations.NullMarked;
