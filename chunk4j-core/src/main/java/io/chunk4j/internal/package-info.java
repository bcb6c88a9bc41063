/** Shared by chunk4j's own modules. Not API: anything here can change in any release. */
@NullMarked
package io.chunk4j.internal;

import org.jspecify.annotations.NullMarked;
