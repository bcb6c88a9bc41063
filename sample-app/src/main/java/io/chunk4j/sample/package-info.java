/** An application that sends large messages to itself. {@link io.chunk4j.sample.Sender} and {@link io.chunk4j.sample.Listeners} are all that chunk4j asks of it. */
@NullMarked
package io.chunk4j.sample;

import org.jspecify.annotations.NullMarked;
