/** The limits, budgets and store that every transport of one application shares. Not API. */
@NullMarked
package io.chunk4j.internal.runtime;

import org.jspecify.annotations.NullMarked;
