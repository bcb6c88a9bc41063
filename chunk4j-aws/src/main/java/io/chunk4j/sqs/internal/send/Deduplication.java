package io.chunk4j.sqs.internal.send;

import io.chunk4j.internal.Texts;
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
     * Content-based deduplication would hash the head, which differs on every send, so it is given the body's hash.
     *
     * @throws SqsException SQS's own, if the message has no id and the queue makes none
     */
    SendMessageRequest apply(SqsPort port, SendMessageRequest request, byte[] payload, QueueCatalog.Attributes queue) {
        return request.messageDeduplicationId() == null && isByContent(port, request, queue)
                ? request.toBuilder()
                        .messageDeduplicationId(Texts.sha256(payload))
                        .build()
                : request;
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
