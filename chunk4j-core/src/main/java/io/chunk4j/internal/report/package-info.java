/** What the transports tell logs, metrics and the application. It uses only the wire format. */
@NullMarked
package io.chunk4j.internal.report;

import org.jspecify.annotations.NullMarked;
