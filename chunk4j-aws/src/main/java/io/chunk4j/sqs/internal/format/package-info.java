/** How chunks and stitched messages look in SQS's bodies, attributes and receipt handles. It may use {@code client}. */
@NullMarked
package io.chunk4j.sqs.internal.format;

import org.jspecify.annotations.NullMarked;
