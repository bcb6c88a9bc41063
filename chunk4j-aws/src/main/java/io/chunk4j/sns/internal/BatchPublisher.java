package io.chunk4j.sns.internal;

import io.chunk4j.ChunkException;
import io.chunk4j.aws.internal.Backoff;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.bucket.BucketDownException;
import io.chunk4j.internal.runtime.ChunkRuntime;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.services.sns.model.BatchResultErrorEntry;
import software.amazon.awssdk.services.sns.model.PublishBatchRequest;
import software.amazon.awssdk.services.sns.model.PublishBatchRequestEntry;
import software.amazon.awssdk.services.sns.model.PublishBatchResponse;
import software.amazon.awssdk.services.sns.model.PublishBatchResultEntry;
import software.amazon.awssdk.services.sns.model.PublishRequest;
import software.amazon.awssdk.services.sns.model.PublishResponse;

/** Publishes a batch that cannot go as it is: as smaller batches and single messages, in order, with one result for each entry. */
final class BatchPublisher {
    private static final int MAX_ENTRIES = 10;

    private final Publisher publisher;
    private final Topics topics;
    private final ChunkRuntime runtime;

    BatchPublisher(Publisher publisher, Topics topics, ChunkRuntime runtime) {
        this.publisher = publisher;
        this.topics = topics;
        this.runtime = runtime;
    }

    /** Tells, with no I/O, whether a batch can go as it is. A malformed one does, for SNS's own error. */
    boolean passes(PublishBatchRequest batch) {
        List<PublishBatchRequestEntry> entries = batch.publishBatchRequestEntries();
        Set<String> ids = new HashSet<>();
        String name = Topics.nameOf(batch.topicArn());
        return name == null
                || !runtime.policy(name).chop()
                || entries.size() > MAX_ENTRIES
                || !entries.stream().allMatch(entry -> entry.id() != null && ids.add(entry.id()))
                || runLength(batch, entries) == entries.size();
    }

    PublishBatchResponse publish(SnsPort sns, PublishBatchRequest batch) {
        publisher.learnLimit(
                sns, alone(batch, batch.publishBatchRequestEntries().get(0)));
        if (passes(batch)) {
            return sns.publishBatch(batch);
        }
        List<PublishBatchResultEntry> successes = new ArrayList<>();
        List<BatchResultErrorEntry> failures = new ArrayList<>();
        List<PublishBatchRequestEntry> rest = new ArrayList<>(batch.publishBatchRequestEntries());
        while (!rest.isEmpty()) {
            int length = runLength(batch, rest);
            List<PublishBatchRequestEntry> run = List.copyOf(rest.subList(0, Math.max(1, length)));
            rest.subList(0, run.size()).clear();
            try {
                if (length == 0) {
                    PublishResponse sent = publisher.publish(sns, alone(batch, run.get(0)));
                    successes.add(PublishBatchResultEntry.builder()
                            .id(run.get(0).id())
                            .messageId(sent.messageId())
                            .sequenceNumber(sent.sequenceNumber())
                            .build());
                } else {
                    PublishBatchResponse sent = sns.publishBatch(
                            batch.toBuilder().publishBatchRequestEntries(run).build());
                    successes.addAll(sent.successful());
                    failures.addAll(sent.failed());
                }
            } catch (RuntimeException e) {
                run.forEach(entry -> failures.add(failure(entry, e)));
            }
            if (batch.topicArn().endsWith(".fifo")) {
                failFollowers(run, rest, failures);
            }
        }
        return PublishBatchResponse.builder()
                .successful(successes)
                .failed(failures)
                .build();
    }

    /** An entry must not overtake a failed one of its group. */
    private static void failFollowers(
            List<PublishBatchRequestEntry> run,
            List<PublishBatchRequestEntry> rest,
            List<BatchResultErrorEntry> failures) {
        for (PublishBatchRequestEntry failed : run) {
            if (failures.stream().anyMatch(failure -> failure.id().equals(failed.id()))) {
                List<PublishBatchRequestEntry> followers = rest.stream()
                        .filter(later -> Objects.equals(later.messageGroupId(), failed.messageGroupId()))
                        .toList();
                rest.removeAll(followers);
                followers.forEach(later -> failures.add(failure(
                        later,
                        "EarlierEntryFailed",
                        "Not published, to keep its group's order: entry " + Texts.quote(failed.id()) + " failed",
                        false)));
            }
        }
    }

    /** Returns how many of the first entries can go in one request, as they are. */
    private int runLength(PublishBatchRequest batch, List<PublishBatchRequestEntry> entries) {
        long total = 0;
        for (int length = 0; length < entries.size(); length++) {
            PublishRequest message = alone(batch, entries.get(length));
            total += message.message() == null ? 0 : NotificationSize.inBatch(message);
            if (total > topics.limit(batch.topicArn()) || !publisher.passes(message)) {
                return length;
            }
        }
        return entries.size();
    }

    private static PublishRequest alone(PublishBatchRequest batch, PublishBatchRequestEntry entry) {
        return PublishRequest.builder()
                .topicArn(batch.topicArn())
                .message(entry.message())
                .subject(entry.subject())
                .messageStructure(entry.messageStructure())
                .messageAttributes(entry.hasMessageAttributes() ? entry.messageAttributes() : null)
                .messageGroupId(entry.messageGroupId())
                .messageDeduplicationId(entry.messageDeduplicationId())
                .overrideConfiguration(batch.overrideConfiguration().orElse(null))
                .build();
    }

    private static BatchResultErrorEntry failure(PublishBatchRequestEntry entry, RuntimeException cause) {
        return cause instanceof AwsServiceException refusal && refusal.awsErrorDetails() != null
                ? failure(
                        entry,
                        refusal.awsErrorDetails().errorCode(),
                        refusal.getMessage(),
                        refusal.statusCode() < 500 && !Backoff.isThrottling(refusal))
                : failure(
                        entry,
                        cause.getClass().getSimpleName(),
                        cause.getMessage(),
                        cause instanceof ChunkException && !(cause instanceof BucketDownException));
    }

    private static BatchResultErrorEntry failure(
            PublishBatchRequestEntry entry, String code, @Nullable String message, boolean senderFault) {
        return BatchResultErrorEntry.builder()
                .id(entry.id())
                .code(code)
                .message(message)
                .senderFault(senderFault)
                .build();
    }
}
