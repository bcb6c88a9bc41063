/** Publishes large messages to SNS topics. The SQS transport of each subscriber stitches them. */
@NullMarked
package io.chunk4j.sns.internal;

import org.jspecify.annotations.NullMarked;
