/** What the contract shares with the tests of the built-in stores. It is not API, and uses only the core's. */
@NullMarked
package io.chunk4j.test.internal;

import org.jspecify.annotations.NullMarked;
