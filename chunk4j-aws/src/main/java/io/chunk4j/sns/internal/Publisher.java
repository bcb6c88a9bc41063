package io.chunk4j.sns.internal;

import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.aws.internal.AmazonPointer;
import io.chunk4j.aws.internal.JsonGrowth;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.format.Room;
import io.chunk4j.internal.pipeline.Outgoing;
import io.chunk4j.internal.pipeline.Route;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.wire.Envelope;
import java.util.Objects;
import java.util.regex.Pattern;
import software.amazon.awssdk.services.sns.model.InvalidParameterException;
import software.amazon.awssdk.services.sns.model.PublishRequest;
import software.amazon.awssdk.services.sns.model.PublishResponse;

/** Publishes one message: as it is if it fits, and otherwise through the pipeline. It has no state of its own. */
final class Publisher {
    private static final Pattern FIFO_ID = Pattern.compile("[!-~]{1,128}");

    private final ChunkRuntime runtime;
    private final Topics topics;
    private final ChunkPublisher chunks;

    Publisher(ChunkRuntime runtime, Topics topics, ChunkPublisher chunks) {
        this.runtime = runtime;
        this.topics = topics;
        this.chunks = chunks;
    }

    /** Tells, with no I/O, whether a request can go as it is. One that cannot may yet do so once its topic's limit is known. */
    boolean passes(PublishRequest request) {
        String name = Topics.nameOf(arnOf(request));
        if (name == null
                || request.phoneNumber() != null
                || request.message() == null
                || request.message().isEmpty()) {
            return true;
        }
        Policy policy = runtime.policy(name);
        if (request.messageStructure() != null) {
            return !policy.encrypts();
        }
        return !policy.chop()
                || (!policy.encrypts()
                        && request.message().length() <= policy.maxPayloadSize()
                        && NotificationSize.fits(request, limit(arnOf(request), policy))
                        && !Envelope.isEnvelope(request.message()));
    }

    /** Publishes on the calling thread. */
    PublishResponse publish(SnsPort sns, PublishRequest request) {
        if (passes(request)) {
            return sns.publish(request);
        }
        int limit = learnLimit(sns, request);
        try {
            return passes(request) ? sns.publish(request) : packAndPublish(sns, request);
        } catch (InvalidParameterException e) {
            // The limit may have been lowered since it was read.
            topics.forget(arnOf(request));
            if (learnLimit(sns, request) >= limit) {
                throw e;
            }
            return packAndPublish(sns, request);
        }
    }

    /** Returns the limit of a request's topic, and asks SNS if need be. */
    int learnLimit(SnsPort sns, PublishRequest request) {
        return topic(sns, request).limit();
    }

    private Topics.Topic topic(SnsPort sns, PublishRequest request) {
        return topics.read(sns, arnOf(request), request.overrideConfiguration().orElse(null));
    }

    private PublishResponse packAndPublish(SnsPort sns, PublishRequest request) {
        DestinationId topic = new DestinationId("sns", requireNonNull(Topics.nameOf(arnOf(request))));
        Policy policy = runtime.policy(topic.name());
        if (request.messageStructure() != null) {
            throw new ChunkException("A message with a MessageStructure cannot be encrypted. Set chunk4j.destinations["
                    + topic.name() + "].encryption.active-key to nothing to publish it in clear.");
        }
        if (policy.writesAmazonPointers()) {
            AmazonPointer.requireRoom(request.messageAttributes().keySet(), topic);
        }
        byte[] payload = runtime.packer().encode(topic, policy, request.message());
        PublishRequest message =
                topic.name().endsWith(".fifo") ? identified(sns, topic, request, policy, payload) : request;
        Route route = Route.fanningOut(topic, policy);
        long room = limit(arnOf(request), policy) - NotificationSize.overhead(request);
        try (Outgoing outgoing = runtime.packer().pack(route, payload, room(topic, room))) {
            double growth = outgoing.mayBeText() ? JsonGrowth.asAscii(payload) : 1;
            if (growth == 1) {
                return chunks.publish(sns, topic, message, outgoing);
            }
            try (Outgoing smaller = runtime.packer().pack(route, payload, room(topic, (long) (room / growth)))) {
                return chunks.publish(sns, topic, message, smaller);
            }
        }
    }

    /** Gives a FIFO message the id that SNS would give the whole one. Its parts have ids of their own, and so would not fail with it. */
    private PublishRequest identified(
            SnsPort sns, DestinationId topic, PublishRequest request, Policy policy, byte[] payload) {
        String id = request.messageDeduplicationId();
        if (id == null && Boolean.parseBoolean(topic(sns, request).attributes().get("ContentBasedDeduplication"))) {
            id = runtime.packer().deduplicationId(policy, Texts.newSha256().digest(payload));
        }
        if (id == null
                || request.messageGroupId() == null
                || !FIFO_ID.matcher(id).matches()
                || !FIFO_ID.matcher(request.messageGroupId()).matches()) {
            throw new ChunkException(
                    "A message for " + topic
                            + " needs a group id and a deduplication id, each of 1 to 128 ASCII characters with no space."
                            + " Content-based deduplication can stand in for the latter, if sns:GetTopicAttributes is allowed. Nothing was published.");
        }
        return request.toBuilder().messageDeduplicationId(id).build();
    }

    private static Room room(DestinationId topic, long size) {
        try {
            return new Room(true, (int) Math.max(0, size), 0);
        } catch (IllegalArgumentException e) {
            throw new ChunkException(
                    "The message's attributes leave no room for a chunk on " + topic
                            + ". Attributes are not chopped: move their content into the body.",
                    e);
        }
    }

    private int limit(String arn, Policy policy) {
        return Math.min(topics.limit(arn), Objects.requireNonNullElse(policy.maxMessageSize(), Integer.MAX_VALUE));
    }

    private static String arnOf(PublishRequest request) {
        return request.topicArn() != null ? request.topicArn() : request.targetArn();
    }
}
