/** Ties the SQS transport to Spring's beans and life cycle. Not API. */
@NullMarked
package io.chunk4j.spring.internal.sqs;

import org.jspecify.annotations.NullMarked;
