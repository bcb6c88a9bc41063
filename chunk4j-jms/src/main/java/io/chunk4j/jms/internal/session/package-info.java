/** The state of a connection and a session, and when their work is acknowledged. It may use {@code provider}. */
@NullMarked
package io.chunk4j.jms.internal.session;

import org.jspecify.annotations.NullMarked;
