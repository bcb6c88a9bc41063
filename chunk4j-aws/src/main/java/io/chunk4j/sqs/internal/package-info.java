/** The proxy around the AWS SDK's SQS clients, and the transport that it routes to. Not API. It may use every package beneath it. */
@NullMarked
package io.chunk4j.sqs.internal;

import org.jspecify.annotations.NullMarked;
