/** Large messages on SQS for a program that has only the AWS SDK. It may use the core and {@code internal}. */
@NullMarked
package io.chunk4j.sqs;

import org.jspecify.annotations.NullMarked;
