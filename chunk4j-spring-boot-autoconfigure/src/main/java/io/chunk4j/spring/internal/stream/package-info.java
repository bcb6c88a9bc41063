/** Sends streams through the application's templates. */
@NullMarked
package io.chunk4j.spring.internal.stream;

import org.jspecify.annotations.NullMarked;
