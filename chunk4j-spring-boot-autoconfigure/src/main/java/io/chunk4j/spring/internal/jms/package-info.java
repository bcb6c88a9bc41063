/** Gives the application's JMS beans wrapped connection factories. Not API. */
@NullMarked
package io.chunk4j.spring.internal.jms;

import org.jspecify.annotations.NullMarked;
