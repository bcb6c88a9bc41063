/** The tests that a store of one's own extends. It uses the core's public API, JUnit and AssertJ. */
@NullMarked
package io.chunk4j.test;

import org.jspecify.annotations.NullMarked;
