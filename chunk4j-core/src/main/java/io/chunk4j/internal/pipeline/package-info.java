/** The steps between a payload and its envelopes, out and in, which every transport takes. It calls no broker. */
@NullMarked
package io.chunk4j.internal.pipeline;

import org.jspecify.annotations.NullMarked;
