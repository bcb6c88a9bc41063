/** What the SQS, SNS and S3 packages share. It needs only the core of the AWS SDK. */
@NullMarked
package io.chunk4j.aws.internal;

import org.jspecify.annotations.NullMarked;
