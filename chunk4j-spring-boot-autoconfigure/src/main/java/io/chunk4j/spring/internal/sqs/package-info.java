/** Chops and stitches beneath the AWS SDK's SQS clients. Not API. */
@NullMarked
package io.chunk4j.spring.internal.sqs;

import org.jspecify.annotations.NullMarked;
