/** The core's object store on the AWS SDK's S3 clients. */
@NullMarked
package io.chunk4j.s3.internal;

import org.jspecify.annotations.NullMarked;
