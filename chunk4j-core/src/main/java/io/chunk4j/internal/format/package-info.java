/** What both format versions say of a payload, and how its packed bytes are cut. It uses only {@code compress}. */
@NullMarked
package io.chunk4j.internal.format;

import org.jspecify.annotations.NullMarked;
