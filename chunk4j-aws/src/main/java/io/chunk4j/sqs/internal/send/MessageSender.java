package io.chunk4j.sqs.internal.send;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.pipeline.Packer;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.sqs.internal.client.Backoff;
import io.chunk4j.sqs.internal.client.Futures;
import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.client.QueueCatalog;
import io.chunk4j.sqs.internal.client.Refusals;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.sqs.internal.client.SqsThreads;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageResponse;
import software.amazon.awssdk.services.sqs.model.SqsException;

/**
 * Sends one message: as it is if it fits, and otherwise chopped to the queue's limit. It has no state of its own. A
 * message that fits leaves on the caller's thread; chopping blocks, and runs where {@link SqsThreads#sending} puts it.
 */
public final class MessageSender {

    /** Left free in each chunk for attributes that are added beneath this client, by a tracer for instance. */
    private static final int HEADROOM = 1024;

    private static final int MAX_ATTEMPTS = 8;

    /** Left free in an HTTP request for all but the body and the attributes. */
    private static final int REQUEST_HEADROOM = 2048;

    private final Packer packer;
    private final SendRules rules;
    private final QueueCatalog catalog;
    private final ChunkSender chunks;
    private final SqsThreads threads;
    private final Deduplication deduplication;

    public MessageSender(Packer packer, SendRules rules, QueueCatalog catalog, ChunkSender chunks, SqsThreads threads) {
        this.packer = packer;
        this.rules = rules;
        this.catalog = catalog;
        this.chunks = chunks;
        this.threads = threads;
        this.deduplication = new Deduplication(catalog, chunks);
    }

    public CompletableFuture<SendMessageResponse> send(SqsPort port, SendMessageRequest request) {
        if (request.queueUrl() == null
                || request.messageBody() == null
                || !rules.policy(request.queueUrl()).chop()) {
            return port.send().start(request);
        }
        if (!fits(port, request)) {
            return threads.sending(port, () -> chopAndSend(port, request));
        }
        CompletableFuture<SendMessageResponse> whole = port.send().start(request);
        CompletableFuture<SendMessageResponse> sent = whole.exceptionallyCompose(failure -> isTooLong(request, failure)
                ? threads.sending(port, () -> chopAndSend(port, request))
                : CompletableFuture.failedFuture(failure));
        Futures.forwardCancel(sent, whole);
        return sent;
    }

    /** Sends as {@link #send} does, on the calling thread. */
    SendMessageResponse sendAndWait(SqsPort port, SendMessageRequest request) {
        if (fits(port, request)) {
            try {
                return new Backoff(ChunkSender.PATIENCE).await(() -> port.send().call(request));
            } catch (SqsException e) {
                if (!isTooLong(request, e)) {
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

    private boolean isTooLong(SendMessageRequest request, Throwable failure) {
        return learnLimit(request, failure) || Refusals.isRequestTooLong(failure);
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
        SendMessageRequest message = queue.isFifo() ? deduplication.apply(port, request, payload, attributes) : request;
        int attributeSize = (int) Math.min(MessageSize.MAX, MessageSize.of(request.messageAttributes()));
        int extraHeadroom = 0;
        int knownCap = catalog.requestCap(queue.url());
        int cap = knownCap;
        for (int attempt = 1; ; attempt++) {
            int limit = rules.limit(port, queue.url());
            Chopped chopped =
                    chop(port, queue, request, payload, limit - Math.min(HEADROOM, limit / 16) - extraHeadroom, cap);
            try {
                SendMessageResponse response = chunks.send(port, message, chopped.chunks());
                if (cap < knownCap) {
                    // Only now, so that a message that no cap would let through does not shrink the chunks of others.
                    catalog.learnRequestCap(queue.url(), cap);
                }
                return response;
            } catch (SqsException e) {
                if (!isTooLong(request, e) || attempt == MAX_ATTEMPTS) {
                    throw e;
                }
                if (Refusals.isRequestTooLong(e)) {
                    cap = Math.min(cap, chopped.longestRequest() + attributeSize) / 3 * 2;
                    if (cap < attributeSize + REQUEST_HEADROOM + MessageSize.MIN) {
                        throw e;
                    }
                } else if (rules.limit(port, queue.url()) >= limit) {
                    // The limit was right, so more is being added beneath this client than was left free.
                    extraHeadroom += (limit - extraHeadroom) / 3;
                }
            }
        }
    }

    /** A payload's chunks, and about how long the longest HTTP request for one of them is. */
    private record Chopped(List<Envelope> chunks, int longestRequest) {}

    /** Chops to chunks of at most {@code size} bytes, and smaller if their escaped form would pass {@code cap}. */
    private Chopped chop(
            SqsPort port, QueueAddress queue, SendMessageRequest request, byte[] payload, int size, int cap) {
        Policy policy = rules.policy(queue.url());
        int room = cap - REQUEST_HEADROOM;
        int chosen = Math.min(size, room);
        List<Envelope> envelopes =
                packer.pack(queue.destinationId(), policy, payload, chopper(port, queue, request, chosen));
        // What is compressed travels as base64, which needs no escapes.
        double growth = envelopes.get(0).payload().compression() == Compression.NONE ? JsonGrowth.of(payload) : 1;
        if (longest(envelopes) * growth > room) {
            chosen = (int) (room / growth);
            envelopes = packer.pack(queue.destinationId(), policy, payload, chopper(port, queue, request, chosen));
        }
        return new Chopped(envelopes, (int) (longest(envelopes) * growth) + REQUEST_HEADROOM);
    }

    private static int longest(List<Envelope> chunks) {
        return chunks.stream().mapToInt(Envelope::dataSize).max().orElseThrow();
    }

    private EnvelopeChopper chopper(SqsPort port, QueueAddress queue, SendMessageRequest request, int size) {
        long attributes = MessageSize.of(request.messageAttributes());
        try {
            return EnvelopeChopper.forText(size).withHeadReserve((int) Math.min(attributes, size));
        } catch (IllegalArgumentException e) {
            throw new ChunkException(
                    "The message's attributes take " + attributes + " of the " + rules.limit(port, queue.url())
                            + " bytes that "
                            + queue.destinationId()
                            + " allows, which leaves no room for a chunk. Attributes are not chopped: move their content into the body.",
                    e);
        }
    }
}
