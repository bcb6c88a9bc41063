/** Polls SQS, asks the inbox, and carries its decisions out. It may use {@code client}, {@code format} and {@code inbox}. */
@NullMarked
package io.chunk4j.sqs.internal.receive;

import org.jspecify.annotations.NullMarked;
