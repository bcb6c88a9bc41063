/** The JMS transport: wraps a connection factory. It may use every package beneath it. */
@NullMarked
package io.chunk4j.jms.internal;

import org.jspecify.annotations.NullMarked;
