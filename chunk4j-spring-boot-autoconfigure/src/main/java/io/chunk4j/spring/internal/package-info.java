/** The workings of the starter. Not API: anything here or below can change in any release. */
@NullMarked
package io.chunk4j.spring.internal;

import org.jspecify.annotations.NullMarked;
