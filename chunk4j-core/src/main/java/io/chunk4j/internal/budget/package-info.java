/** Counts heap, bytes per second and listener calls against their limits. It uses only the settings. */
@NullMarked
package io.chunk4j.internal.budget;

import org.jspecify.annotations.NullMarked;
