package io.chunk4j.sqs.internal.send;

import io.chunk4j.ChunkException;
import io.chunk4j.aws.internal.AmazonPointer;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.format.Room;
import io.chunk4j.internal.pipeline.Outgoing;
import io.chunk4j.internal.pipeline.Packer;
import io.chunk4j.internal.pipeline.Route;
import io.chunk4j.internal.settings.Offload;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.client.QueueCatalog;
import io.chunk4j.sqs.internal.client.Refusals;
import io.chunk4j.sqs.internal.client.SqsPort;
import java.io.InputStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageResponse;
import software.amazon.awssdk.services.sqs.model.SqsException;

/** Sends a message that cannot go as it is through the pipeline, to the queue's limit. It blocks, and has no state of its own. */
public final class EnvelopeSender {
    /** Left free in each chunk for attributes that are added beneath this client, by a tracer for instance. */
    private static final int HEADROOM = 1024;

    private static final int MAX_ATTEMPTS = 8;

    /** Left free in an HTTP request for all but the body and the attributes. */
    private static final int REQUEST_HEADROOM = 2048;

    private final Packer packer;
    private final SendRules rules;
    private final QueueCatalog catalog;
    private final ChunkSender chunks;
    private final Deduplication deduplication;

    public EnvelopeSender(Packer packer, SendRules rules, QueueCatalog catalog, ChunkSender chunks) {
        this.packer = packer;
        this.rules = rules;
        this.catalog = catalog;
        this.chunks = chunks;
        this.deduplication = new Deduplication(catalog, chunks);
    }

    SendMessageResponse send(SqsPort port, SendMessageRequest request) {
        return new Attempts(port, request).send(content(request));
    }

    private Content content(SendMessageRequest request) {
        return new Content.OfBytes(
                packer,
                packer.encode(
                        QueueAddress.of(request.queueUrl()).destinationId(),
                        rules.policy(request.queueUrl()),
                        request.messageBody()));
    }

    SendMessageResponse sendStream(SqsPort port, SendMessageRequest request, InputStream source) {
        Attempts attempts = new Attempts(port, labelledAsBytes(request));
        return attempts.send(new Content.OfStream(packer, source, attempts.byContent ? Texts.newSha256() : null));
    }

    /** Spring Cloud AWS has labelled the ticket as text. A receiver gets a stream as it would an array. */
    private static SendMessageRequest labelledAsBytes(SendMessageRequest request) {
        Map<String, MessageAttributeValue> attributes = new HashMap<>(request.messageAttributes());
        MessageAttributeValue type = attributes.get("JavaType");
        if (type != null) {
            attributes.put(
                    "JavaType",
                    type.toBuilder().stringValue(byte[].class.getName()).build());
            attributes.put(
                    "contentType",
                    type.toBuilder().stringValue("application/json").build());
        }
        return request.toBuilder().messageAttributes(attributes).build();
    }

    /** A small message in its envelope, for the caller to send in a batch. */
    record Sealed(SendMessageRequest message, Manifest payload) {}

    /** Encrypts a message, or returns null if it may need more than one message of its own. */
    @Nullable
    Sealed seal(SqsPort port, SendMessageRequest request) {
        Offload offload = rules.policy(request.queueUrl()).offload();
        long room =
                Math.min(rules.limit(port, request.queueUrl()), offload == null ? Long.MAX_VALUE : offload.threshold());
        return 2 * MessageSize.of(request.messageBody(), request.messageAttributes()) + HEADROOM > room
                ? null
                : new Attempts(port, request).seal();
    }

    /** Reports a sealed message that SQS has taken. */
    void sent(Sealed sealed) {
        packer.sent(
                QueueAddress.of(sealed.message().queueUrl()).destinationId(),
                sealed.payload(),
                sealed.message().messageBody().length());
    }

    /** One message's attempts, each with smaller chunks than the one that SQS has refused as too long. */
    private final class Attempts {
        private final SqsPort port;
        private final SendMessageRequest request;
        private final QueueAddress queue;
        private final Route route;
        private final boolean byContent;
        private final int attributeSize;
        private @Nullable Outgoing packed;
        private int extraHeadroom;
        private int cap;
        /** About how long the longest HTTP request for one of the chunks is. */
        private int longestRequest;

        Attempts(SqsPort port, SendMessageRequest request) {
            this.port = port;
            this.request = request;
            this.queue = QueueAddress.of(request.queueUrl());
            Policy policy = rules.policy(queue.url());
            if (request.messageAttributes().size() > MessageSize.MAX_ATTRIBUTES) {
                throw new ChunkException("The message for " + queue.destinationId() + " has "
                        + request.messageAttributes().size() + " attributes, and SQS allows "
                        + MessageSize.MAX_ATTRIBUTES + ". SqsTemplate adds JavaType and contentType to your headers.");
            }
            if (policy.writesAmazonPointers()) {
                AmazonPointer.requireRoom(request.messageAttributes().keySet(), queue.destinationId());
            }
            QueueCatalog.Attributes attributes = catalog.attributes(
                    port, queue.url(), request.overrideConfiguration().orElse(null));
            this.route = new Route(
                    queue.destinationId(),
                    policy,
                    true,
                    Duration.ofSeconds(Objects.requireNonNullElse(
                            attributes.number(QueueAttributeName.MESSAGE_RETENTION_PERIOD), 0)));
            this.byContent = deduplication.needsId(port, request, attributes);
            this.attributeSize = (int) Math.min(MessageSize.MAX, MessageSize.of(request.messageAttributes()));
            this.cap = catalog.requestCap(queue.url());
        }

        SendMessageResponse send(Content content) {
            int knownCap = cap;
            try {
                int limit = rules.limit(port, queue.url());
                Outgoing outgoing = pack(content, limit);
                SendMessageRequest message = identified(content);
                for (int attempt = 1; ; attempt++) {
                    try {
                        SendMessageResponse response = chunks.send(port, message, outgoing);
                        if (cap < knownCap) {
                            // Only now, so that a message that no cap would let through does not shrink the chunks of
                            // others.
                            catalog.learnRequestCap(queue.url(), cap);
                        }
                        return response;
                    } catch (SqsException e) {
                        // The message for an object is as small as it can be.
                        if (!rules.isTooLong(queue.url(), e)
                                || attempt == MAX_ATTEMPTS
                                || outgoing.manifest().object() != null) {
                            throw e;
                        }
                        shrink(e, limit);
                        limit = rules.limit(port, queue.url());
                        outgoing = pack(content, limit);
                    }
                }
            } finally {
                if (packed != null) {
                    packed.close();
                }
            }
        }

        Sealed seal() {
            Content content = content(request);
            try (Outgoing outgoing = pack(content, rules.limit(port, queue.url()))) {
                return new Sealed(
                        identified(content).toBuilder()
                                .messageBody(outgoing.chunk(0).toText())
                                .build(),
                        outgoing.manifest());
            }
        }

        private SendMessageRequest identified(Content content) {
            return byContent
                    ? request.toBuilder()
                            .messageDeduplicationId(packer.deduplicationId(route.policy(), content.sha256()))
                            .build()
                    : request;
        }

        private void shrink(SqsException refusal, int limit) {
            if (Refusals.isRequestTooLong(refusal)) {
                cap = Math.min(cap, longestRequest + attributeSize) / 3 * 2;
                if (cap < attributeSize + REQUEST_HEADROOM + MessageSize.MIN) {
                    throw refusal;
                }
            } else if (rules.limit(port, queue.url()) >= limit) {
                // The limit was right, so more is being added beneath this client than was left free.
                extraHeadroom += (limit - extraHeadroom) / 3;
            }
        }

        /** Packs for the queue's limit, and smaller if the escaped form of a chunk would pass the cap. */
        private Outgoing pack(Content content, int limit) {
            int room = cap - REQUEST_HEADROOM;
            Outgoing outgoing = packTo(content, Math.min(limit - Math.min(HEADROOM, limit / 16) - extraHeadroom, room));
            double growth = outgoing.mayBeText() ? content.growth() : 1;
            if (outgoing.longestChunk() * growth > room) {
                outgoing = packTo(content, (int) (room / growth));
            }
            longestRequest = (int) (outgoing.longestChunk() * growth) + REQUEST_HEADROOM;
            return outgoing;
        }

        private Outgoing packTo(Content content, int size) {
            try (Outgoing earlier = packed) {
                packed = null;
                packed = content.pack(route, room(size), earlier);
                return packed;
            }
        }

        private Room room(int size) {
            try {
                return new Room(true, size, Math.min(attributeSize, size));
            } catch (IllegalArgumentException e) {
                throw new ChunkException(
                        "The message's attributes take " + MessageSize.of(request.messageAttributes()) + " of the "
                                + rules.limit(port, queue.url()) + " bytes that " + queue.destinationId()
                                + " allows, which leaves no room for a chunk. Attributes are not chopped: move their content into the body.",
                        e);
            }
        }
    }
}
