package io.chunk4j.sqs.internal.send;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.pipeline.Packer;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.sqs.internal.client.Futures;
import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.client.QueueCatalog;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.sqs.internal.client.SqsThreads;
import io.chunk4j.wire.EnvelopeChopper;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageResponse;
import software.amazon.awssdk.services.sqs.model.SqsException;

/** Sends one message: as it is if it fits, and otherwise chopped to the queue's limit. */
public final class MessageSender {

    /** Left free in each chunk for attributes that are added beneath this client, by a tracer for instance. */
    private static final int HEADROOM = 1024;

    private static final int MAX_ATTEMPTS = 5;

    private final Packer packer;
    private final SendRules rules;
    private final QueueCatalog catalog;
    private final ChunkSender chunks;
    private final SqsThreads threads;

    public MessageSender(Packer packer, SendRules rules, QueueCatalog catalog, ChunkSender chunks, SqsThreads threads) {
        this.packer = packer;
        this.rules = rules;
        this.catalog = catalog;
        this.chunks = chunks;
        this.threads = threads;
    }

    public CompletableFuture<SendMessageResponse> send(SqsPort port, SendMessageRequest request) {
        if (request.queueUrl() == null
                || request.messageBody() == null
                || !rules.policy(request.queueUrl()).chop()) {
            return port.send().call(request);
        }
        if (!fits(port, request)) {
            return threads.sending(port, () -> chopAndSend(port, request));
        }
        return port.send()
                .call(request)
                .exceptionallyCompose(failure -> learnLimit(request, failure)
                        ? threads.sending(port, () -> chopAndSend(port, request))
                        : CompletableFuture.failedFuture(failure));
    }

    /** Sends as {@link #send} does, on the calling thread. */
    SendMessageResponse sendAndWait(SqsPort port, SendMessageRequest request) {
        if (fits(port, request)) {
            try {
                return Futures.await(port.send().call(request));
            } catch (SqsException e) {
                if (!learnLimit(request, e)) {
                    throw e;
                }
            }
        }
        return chopAndSend(port, request);
    }

    private boolean fits(SqsPort port, SendMessageRequest request) {
        return rules.fits(
                port,
                request.queueUrl(),
                request.messageBody(),
                MessageSize.of(request.messageBody(), request.messageAttributes()));
    }

    private boolean learnLimit(SendMessageRequest request, Throwable failure) {
        OptionalInt limit = MessageSize.limitIn(failure);
        limit.ifPresent(bytes -> catalog.learnLimit(request.queueUrl(), bytes));
        return limit.isPresent();
    }

    private SendMessageResponse chopAndSend(SqsPort port, SendMessageRequest request) {
        QueueAddress queue = QueueAddress.of(request.queueUrl());
        Policy policy = rules.policy(queue.url());
        if (request.messageAttributes().size() > MessageSize.MAX_ATTRIBUTES) {
            throw new ChunkException("The message for " + queue.destinationId() + " has "
                    + request.messageAttributes().size() + " attributes, and SQS allows " + MessageSize.MAX_ATTRIBUTES
                    + ". SqsTemplate adds JavaType and contentType to your headers.");
        }
        byte[] payload = packer.encode(queue.destinationId(), policy, request.messageBody());
        QueueCatalog.Attributes attributes = catalog.attributes(
                port, queue.url(), request.overrideConfiguration().orElse(null));
        SendMessageRequest message = queue.isFifo() ? withDeduplicationId(request, payload, attributes) : request;
        int extraHeadroom = 0;
        for (int attempt = 1; ; attempt++) {
            int limit = rules.limit(port, queue.url());
            try {
                return chunks.send(
                        port,
                        message,
                        packer.pack(
                                queue.destinationId(), policy, payload, chopper(queue, request, limit, extraHeadroom)));
            } catch (SqsException e) {
                if (!learnLimit(request, e) || attempt == MAX_ATTEMPTS) {
                    throw e;
                }
                if (rules.limit(port, queue.url()) >= limit) {
                    // The limit was right, so more is being added beneath this client than was left free.
                    extraHeadroom += (limit - extraHeadroom) / 3;
                }
            }
        }
    }

    private static EnvelopeChopper chopper(
            QueueAddress queue, SendMessageRequest request, int limit, int extraHeadroom) {
        long attributes = MessageSize.of(request.messageAttributes());
        try {
            return EnvelopeChopper.forText(limit - Math.min(HEADROOM, limit / 16) - extraHeadroom)
                    .withHeadReserve((int) Math.min(attributes, limit));
        } catch (IllegalArgumentException e) {
            throw new ChunkException(
                    "The message's attributes take " + attributes + " of the " + limit + " bytes that "
                            + queue.destinationId()
                            + " allows, which leaves no room for a chunk. Attributes are not chopped: move their content into the body.",
                    e);
        }
    }

    /** Content-based deduplication would hash the head, which differs on every send, so it is given the body's hash. */
    private static SendMessageRequest withDeduplicationId(
            SendMessageRequest request, byte[] payload, QueueCatalog.Attributes queue) {
        boolean byContent = !queue.isKnown()
                || Boolean.parseBoolean(queue.values().get(QueueAttributeName.CONTENT_BASED_DEDUPLICATION.toString()));
        return request.messageDeduplicationId() == null && byContent
                ? request.toBuilder()
                        .messageDeduplicationId(Texts.sha256(payload))
                        .build()
                : request;
    }
}
