/** The store on Redis. */
@NullMarked
package io.chunk4j.spring.internal.store.redis;

import org.jspecify.annotations.NullMarked;
