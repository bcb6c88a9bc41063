/** What differs between providers and Spring versions, and how their objects are proxied. It uses no other package here. */
@NullMarked
package io.chunk4j.jms.internal.provider;

import org.jspecify.annotations.NullMarked;
