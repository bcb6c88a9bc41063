package io.chunk4j.sqs.internal.receive;

import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.client.QueueCatalog;
import io.chunk4j.sqs.internal.inbox.Arrival;
import io.chunk4j.sqs.internal.inbox.Lease;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;

/** Turns a poll's messages into arrivals. It may wait for the queue's attributes, so it runs on a worker, with no lock held. */
record ReplyReader(QueueAddress queue, SqsServices services) {

    private static final Pattern MAX_RECEIVE_COUNT = Pattern.compile("\"maxReceiveCount\"\\s*:\\s*\"?(\\d{1,9})");

    private static final Pattern ADMITS_SNS = Pattern.compile("sns\\.|:sns:|\"\\*\"");

    /** The arrivals, and the queue's own visibility timeout if that is known. */
    record Reply(List<Arrival> arrivals, @Nullable Duration queueTimeout) {
        boolean has(Arrival.Kind kind) {
            return arrivals.stream().anyMatch(arrival -> arrival.kind() == kind);
        }
    }

    Reply read(Poll poll, List<Message> messages, Instant receivedAt) {
        if (messages.stream().anyMatch(message -> Arrival.isPointer(message, services.runtime()))) {
            // The queue's policy decides whether the object is deleted, and SNS may have been admitted a moment ago.
            services.catalog().doubtAttributes(queue.url());
        }
        QueueCatalog.Attributes attributes = services.catalog()
                .attributes(
                        poll.port,
                        queue.url(),
                        poll.request.overrideConfiguration().orElse(null));
        Duration ofQueue = seconds(attributes.number(QueueAttributeName.VISIBILITY_TIMEOUT));
        Duration timeout =
                poll.request.visibilityTimeout() == null ? ofQueue : seconds(poll.request.visibilityTimeout());
        int limit = maxReceiveCount(attributes);
        return new Reply(
                messages.stream()
                        .map(message -> Arrival.read(
                                message,
                                new Lease(message, receivedAt, timeout, limit),
                                queue,
                                fedBySns(attributes),
                                services.runtime()))
                        .toList(),
                ofQueue);
    }

    /** SNS can deliver only to a queue whose policy lets it, by name or with everybody else. */
    private static boolean fedBySns(QueueCatalog.Attributes attributes) {
        return !attributes.isKnown()
                || ADMITS_SNS
                        .matcher(attributes.values().getOrDefault(QueueAttributeName.POLICY.toString(), ""))
                        .find();
    }

    private static int maxReceiveCount(QueueCatalog.Attributes attributes) {
        String policy = attributes.values().getOrDefault(QueueAttributeName.REDRIVE_POLICY.toString(), "");
        Matcher count = MAX_RECEIVE_COUNT.matcher(policy);
        if (count.find()) {
            return Integer.parseInt(count.group(1));
        }
        return attributes.isKnown() && policy.isEmpty() ? Lease.NO_LIMIT : Lease.UNKNOWN_LIMIT;
    }

    private static @Nullable Duration seconds(@Nullable Integer seconds) {
        return seconds == null ? null : Duration.ofSeconds(seconds);
    }
}
