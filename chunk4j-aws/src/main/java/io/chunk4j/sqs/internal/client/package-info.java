/** The SDK's clients behind one shape, SQS's limits, and what is known of each queue. It uses no other package here. */
@NullMarked
package io.chunk4j.sqs.internal.client;

import org.jspecify.annotations.NullMarked;
