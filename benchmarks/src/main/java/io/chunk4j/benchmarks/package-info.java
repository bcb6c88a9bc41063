/** Measures chunk4j beside its alternatives, in turns, in one run. */
@NullMarked
package io.chunk4j.benchmarks;

import org.jspecify.annotations.NullMarked;
