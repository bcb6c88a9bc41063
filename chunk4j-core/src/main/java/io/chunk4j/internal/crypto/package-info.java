/** Encryption. Only {@link io.chunk4j.internal.crypto.TinkKeyring} needs Google Tink, and nothing here uses another package. */
@NullMarked
package io.chunk4j.internal.crypto;

import org.jspecify.annotations.NullMarked;
