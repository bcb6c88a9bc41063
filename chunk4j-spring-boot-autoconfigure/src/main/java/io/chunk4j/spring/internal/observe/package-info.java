/** Shows what the transports report as metrics, events, an endpoint and a health indicator. */
@NullMarked
package io.chunk4j.spring.internal.observe;

import org.jspecify.annotations.NullMarked;
