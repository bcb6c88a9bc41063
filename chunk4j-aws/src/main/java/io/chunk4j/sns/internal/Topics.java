package io.chunk4j.sns.internal;

import io.chunk4j.internal.Texts;
import java.lang.System.Logger.Level;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.sns.model.GetTopicAttributesRequest;

/** Remembers for a few minutes what SNS has said about each topic. Any thread may call it; a race costs one more request. */
final class Topics {
    static final int DEFAULT_LIMIT = 256 << 10;
    private static final int MAX_LIMIT = 1 << 20;
    private static final Duration LIFETIME = Duration.ofMinutes(5);
    private static final Duration RETRY_AFTER = Duration.ofSeconds(10);
    private static final int MAX_TOPICS = 10_000;

    /** A topic's attributes, which are empty if they cannot be read. */
    record Topic(Map<String, String> attributes, Instant expires) {
        int limit() {
            String raised = attributes.getOrDefault("MaximumMessageSize", "");
            return raised.matches("\\d{1,9}") ? Math.min(MAX_LIMIT, Integer.parseInt(raised)) : DEFAULT_LIMIT;
        }
    }

    private final Map<String, Topic> known = new ConcurrentHashMap<>();
    private final AtomicBoolean warned = new AtomicBoolean();
    private final Clock clock;

    Topics(Clock clock) {
        this.clock = clock;
    }

    /** Returns the name in a topic's ARN, and null for anything else, such as a mobile endpoint's. */
    static @Nullable String nameOf(@Nullable String arn) {
        return arn == null || !arn.startsWith("arn:") || arn.contains("/")
                ? null
                : arn.substring(arn.lastIndexOf(':') + 1);
    }

    /** Returns a topic's limit as far as it is known, without asking SNS. */
    int limit(String arn) {
        Topic topic = fresh(arn);
        return topic == null ? DEFAULT_LIMIT : topic.limit();
    }

    private @Nullable Topic fresh(String arn) {
        Topic topic = known.get(arn);
        return topic == null || topic.expires().isBefore(clock.instant()) ? null : topic;
    }

    Topic read(SnsPort sns, String arn, @Nullable AwsRequestOverrideConfiguration overrides) {
        Topic topic = fresh(arn);
        if (topic == null) {
            topic = ask(
                    sns,
                    GetTopicAttributesRequest.builder()
                            .topicArn(arn)
                            .overrideConfiguration(overrides)
                            .build());
            if (known.size() > MAX_TOPICS) {
                known.clear();
            }
            known.put(arn, topic);
        }
        return topic;
    }

    void forget(String arn) {
        known.remove(arn);
    }

    private Topic ask(SnsPort sns, GetTopicAttributesRequest request) {
        try {
            return new Topic(sns.attributes(request), clock.instant().plus(LIFETIME));
        } catch (SdkException e) {
            System.getLogger(Topics.class.getName())
                    .log(
                            warned.getAndSet(true) ? Level.DEBUG : Level.WARNING,
                            "Cannot read the attributes of " + Texts.quote(request.topicArn())
                                    + ", so its size limit is taken to be 256 KiB. Allow sns:GetTopicAttributes. Cause: "
                                    + e);
            return new Topic(Map.of(), clock.instant().plus(RETRY_AFTER));
        }
    }
}
