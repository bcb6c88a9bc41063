/** What an application uses of the starter: the listener annotation, events, and wrappers for clients that are not beans. */
@NullMarked
package io.chunk4j.spring;

import org.jspecify.annotations.NullMarked;
