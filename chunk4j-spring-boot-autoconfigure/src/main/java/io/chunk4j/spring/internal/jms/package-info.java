/** Chops and stitches beneath Spring's JMS templates and containers, with the standard Jakarta Messaging API alone. */
@NullMarked
package io.chunk4j.spring.internal.jms;

import org.jspecify.annotations.NullMarked;
