/** Auto-configuration and properties. The property names and the auto-configurations' class names are API; their members are not. */
@NullMarked
package io.chunk4j.spring.autoconfigure;

import org.jspecify.annotations.NullMarked;
