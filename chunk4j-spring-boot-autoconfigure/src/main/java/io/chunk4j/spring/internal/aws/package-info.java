/** Puts decorated clients in place of the application's AWS client beans. */
@NullMarked
package io.chunk4j.spring.internal.aws;

import org.jspecify.annotations.NullMarked;
