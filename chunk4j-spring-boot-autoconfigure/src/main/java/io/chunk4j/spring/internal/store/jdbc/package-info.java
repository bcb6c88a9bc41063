/** The store on a relational database. */
@NullMarked
package io.chunk4j.spring.internal.store.jdbc;

import org.jspecify.annotations.NullMarked;
