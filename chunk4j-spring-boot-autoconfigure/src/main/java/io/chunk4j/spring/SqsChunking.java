package io.chunk4j.spring;

import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;

/**
 * Makes an SQS client chop what is too large and return only whole messages. Client beans get this by themselves;
 * inject this bean to wrap a client that is not one.
 *
 * <p>Delete a message, and change its visibility, through a wrapped client too: the receipt handle of a stitched
 * message means nothing to a plain one. Closing a wrapped client releases the chunks that it holds and closes the
 * client beneath. Wrapping a wrapped client returns it as it is.
 */
public interface SqsChunking {

    /** Returns a client that chops and stitches, and passes everything else to {@code client}. */
    SqsAsyncClient wrap(SqsAsyncClient client);

    /** Returns a client that chops and stitches, and passes everything else to {@code client}. */
    SqsClient wrap(SqsClient client);
}
