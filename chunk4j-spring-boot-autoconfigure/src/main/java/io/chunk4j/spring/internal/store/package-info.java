/** What the shared stores have in common. */
@NullMarked
package io.chunk4j.spring.internal.store;

import org.jspecify.annotations.NullMarked;
