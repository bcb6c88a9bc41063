package io.chunk4j.sqs.internal.send;

import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.client.QueueCatalog;
import io.chunk4j.sqs.internal.client.SqsPort;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;

/** Gives a chopped message on a FIFO queue the deduplication that the whole one would have had. Stateless. */
final class Deduplication {

    private final QueueCatalog catalog;
    private final ChunkSender chunks;

    Deduplication(QueueCatalog catalog, ChunkSender chunks) {
        this.catalog = catalog;
        this.chunks = chunks;
    }

    /**
     * Tells whether a message must be given an id from its content. SQS would hash the head, which differs on every send.
     *
     * @throws SqsException SQS's own, if the message has no id and the queue makes none
     */
    boolean needsId(SqsPort port, SendMessageRequest request, QueueCatalog.Attributes queue) {
        return QueueAddress.isFifo(request.queueUrl())
                && request.messageDeduplicationId() == null
                && isByContent(port, request, queue);
    }

    private boolean isByContent(SqsPort port, SendMessageRequest request, QueueCatalog.Attributes queue) {
        if (queue.isKnown()) {
            return Boolean.parseBoolean(queue.values().get(QueueAttributeName.CONTENT_BASED_DEDUPLICATION.toString()));
        }
        if (!catalog.deduplicatesByContent(request.queueUrl())) {
            chunks.sendNothingWithoutId(port, request);
            catalog.learnDeduplicatesByContent(request.queueUrl());
        }
        return true;
    }
}
