/** Registers annotated methods with a transport's listener containers. Not API. */
@NullMarked
package io.chunk4j.spring.internal.listener;

import org.jspecify.annotations.NullMarked;
