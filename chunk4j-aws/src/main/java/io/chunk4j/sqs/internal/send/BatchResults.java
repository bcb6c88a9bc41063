package io.chunk4j.sqs.internal.send;

import io.chunk4j.ChunkException;
import io.chunk4j.aws.internal.Backoff;
import io.chunk4j.internal.Texts;
import io.chunk4j.sqs.internal.client.QueueAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.services.sqs.model.BatchResultErrorEntry;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchResponse;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchResultEntry;
import software.amazon.awssdk.services.sqs.model.SendMessageResponse;

/** Collects exactly one result for each entry of a batch that is sent in several requests. */
final class BatchResults {

    private final List<SendMessageBatchRequestEntry> entries;
    private final boolean fifo;
    private final Map<String, SendMessageBatchResultEntry> successes = new HashMap<>();
    private final Map<String, BatchResultErrorEntry> failures = new HashMap<>();

    BatchResults(SendMessageBatchRequest request) {
        this.entries = request.entries();
        this.fifo = QueueAddress.isFifo(request.queueUrl());
    }

    /** Returns the entries that have no result yet and may be sent, in order. */
    List<SendMessageBatchRequestEntry> unsent() {
        return entries.stream().filter(this::mayStillSend).toList();
    }

    /** Tells whether an entry has no result yet. On a FIFO queue, one that would overtake a failed entry fails too. */
    boolean mayStillSend(SendMessageBatchRequestEntry entry) {
        if (isOpen(entry) && fifo) {
            entries.stream()
                    .takeWhile(earlier -> !earlier.id().equals(entry.id()))
                    .filter(earlier -> failures.containsKey(earlier.id())
                            && Objects.equals(earlier.messageGroupId(), entry.messageGroupId()))
                    .findFirst()
                    .ifPresent(earlier -> failed(
                            entry,
                            "EarlierEntryFailed",
                            "Not sent, to keep its group's order: entry " + Texts.quote(earlier.id()) + " failed",
                            false));
        }
        return isOpen(entry);
    }

    boolean hasSucceeded(SendMessageBatchRequestEntry entry) {
        return successes.containsKey(entry.id());
    }

    void succeeded(SendMessageBatchResultEntry result) {
        successes.put(result.id(), result);
    }

    void succeeded(SendMessageBatchRequestEntry entry, SendMessageResponse response) {
        succeeded(SendMessageBatchResultEntry.builder()
                .id(entry.id())
                .messageId(response.messageId())
                .sequenceNumber(response.sequenceNumber())
                .md5OfMessageBody(response.md5OfMessageBody())
                .md5OfMessageAttributes(response.md5OfMessageAttributes())
                .md5OfMessageSystemAttributes(response.md5OfMessageSystemAttributes())
                .build());
    }

    void failed(BatchResultErrorEntry error) {
        failures.put(error.id(), error);
    }

    void failed(SendMessageBatchRequestEntry entry, RuntimeException failure) {
        if (failure instanceof AwsServiceException refusal && refusal.awsErrorDetails() != null) {
            failed(
                    entry,
                    refusal.awsErrorDetails().errorCode(),
                    refusal.getMessage(),
                    refusal.statusCode() < 500 && !Backoff.isThrottling(refusal));
        } else {
            failed(entry, failure.getClass().getSimpleName(), failure.getMessage(), failure instanceof ChunkException);
        }
    }

    void failIfOpen(SendMessageBatchRequestEntry entry) {
        if (isOpen(entry)) {
            failed(entry, "NoResult", "SQS's reply did not mention this entry", false);
        }
    }

    SendMessageBatchResponse response() {
        return SendMessageBatchResponse.builder()
                .successful(inOrder(successes))
                .failed(inOrder(failures))
                .build();
    }

    private void failed(
            SendMessageBatchRequestEntry entry, String code, @Nullable String message, boolean senderFault) {
        failed(BatchResultErrorEntry.builder()
                .id(entry.id())
                .code(code)
                .message(message)
                .senderFault(senderFault)
                .build());
    }

    private boolean isOpen(SendMessageBatchRequestEntry entry) {
        return !successes.containsKey(entry.id()) && !failures.containsKey(entry.id());
    }

    private <T> List<T> inOrder(Map<String, T> results) {
        return entries.stream()
                .map(entry -> results.get(entry.id()))
                .filter(Objects::nonNull)
                .toList();
    }
}
