/** The versioned wire format: checksummed, compressed envelopes in a text form and a binary form. */
@NullMarked
package io.chunk4j.wire;

import org.jspecify.annotations.NullMarked;
