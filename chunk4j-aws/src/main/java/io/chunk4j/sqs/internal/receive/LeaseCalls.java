package io.chunk4j.sqs.internal.receive;

import io.chunk4j.aws.internal.Backoff;
import io.chunk4j.aws.internal.Futures;
import io.chunk4j.internal.Texts;
import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.internal.client.Refusals;
import io.chunk4j.sqs.internal.inbox.Lease;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.IntStream;
import software.amazon.awssdk.services.sqs.model.BatchResultErrorEntry;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequest;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchResponse;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchResponse;

/** Deletes held messages and changes their visibility, in batches. The futures never fail, and end on any thread. */
record LeaseCalls(Connection connection) {

    /** Why a message was not changed. */
    enum Failure {
        /** SQS does not know the handle. */
        LOST,
        /** The lease still stands. */
        TRANSIENT
    }

    /** Attempts at a throttled entry, which span about six seconds. The SDK repeats only whole requests. */
    static final int PATIENT = 7;

    private static final Logger LOG = System.getLogger(LeaseCalls.class.getName());

    /** Requests at once for one call, so that thousands of leases do not keep other requests waiting. */
    private static final int PARALLEL = 4;

    private interface BatchCall extends Function<List<Lease>, CompletableFuture<List<BatchResultErrorEntry>>> {}

    CompletableFuture<Map<Lease, Failure>> delete(List<Lease> leases) {
        return inBatches(
                "delete",
                leases,
                PATIENT,
                batch -> connection
                        .port()
                        .extra()
                        .deleteBatch()
                        .call(DeleteMessageBatchRequest.builder()
                                .queueUrl(connection.url())
                                .overrideConfiguration(connection.overrides())
                                .entries(IntStream.range(0, batch.size())
                                        .mapToObj(i -> DeleteMessageBatchRequestEntry.builder()
                                                .id(Integer.toString(i))
                                                .receiptHandle(batch.get(i).handle)
                                                .build())
                                        .toList())
                                .build())
                        .thenApply(DeleteMessageBatchResponse::failed));
    }

    /** Sets timeouts once the leases' renewals in flight, which would undo the change, have been answered. */
    CompletableFuture<Map<Lease, Failure>> setVisibility(Map<Lease, Integer> seconds) {
        return Futures.all(
                        seconds.keySet().stream().map(Lease::renewal).distinct().toList())
                .thenCompose(renewed -> setVisibilityNow(seconds, PATIENT));
    }

    CompletableFuture<Map<Lease, Failure>> setVisibilityNow(Map<Lease, Integer> seconds, int attempts) {
        return inBatches(
                "change the visibility of",
                List.copyOf(seconds.keySet()),
                attempts,
                batch -> connection
                        .port()
                        .extra()
                        .changeVisibilityBatch()
                        .call(ChangeMessageVisibilityBatchRequest.builder()
                                .queueUrl(connection.url())
                                .overrideConfiguration(connection.overrides())
                                .entries(IntStream.range(0, batch.size())
                                        .mapToObj(i -> ChangeMessageVisibilityBatchRequestEntry.builder()
                                                .id(Integer.toString(i))
                                                .receiptHandle(batch.get(i).handle)
                                                .visibilityTimeout(seconds.get(batch.get(i)))
                                                .build())
                                        .toList())
                                .build())
                        .thenApply(ChangeMessageVisibilityBatchResponse::failed));
    }

    private CompletableFuture<Map<Lease, Failure>> inBatches(
            String action, List<Lease> leases, int attempts, BatchCall call) {
        Map<Lease, Failure> failed = new ConcurrentHashMap<>();
        List<CompletableFuture<Boolean>> chains =
                new ArrayList<>(Collections.nCopies(PARALLEL, CompletableFuture.completedFuture(true)));
        for (int from = 0; from < leases.size(); from += MessageSize.MAX_BATCH_ENTRIES) {
            List<Lease> batch = leases.subList(from, Math.min(leases.size(), from + MessageSize.MAX_BATCH_ENTRIES));
            int chain = from / MessageSize.MAX_BATCH_ENTRIES % PARALLEL;
            chains.set(
                    chain,
                    chains.get(chain).thenCompose(previous -> attempt(action, batch, call, failed, 1, attempts)));
        }
        return Futures.all(chains).handle((done, failure) -> failed);
    }

    private CompletableFuture<Boolean> attempt(
            String action, List<Lease> batch, BatchCall call, Map<Lease, Failure> failed, int attempt, int attempts) {
        return call.apply(batch)
                .handle((errors, failure) -> {
                    batch.forEach(failed::remove);
                    if (failure != null) {
                        batch.forEach(lease -> failed.put(lease, Failure.TRANSIENT));
                        // One more attempt is worth it for any failure, and all of them only for throttling.
                        boolean again = attempt < attempts && (attempt == 1 || Backoff.isThrottling(failure));
                        LOG.log(
                                again ? Level.DEBUG : Level.WARNING,
                                "Could not " + action + " " + batch.size() + " held messages on "
                                        + Texts.quote(connection.url()) + ": " + Futures.cause(failure));
                        return again;
                    }
                    for (BatchResultErrorEntry error : errors) {
                        LOG.log(
                                Level.DEBUG,
                                () -> "Could not " + action + " a held message on " + Texts.quote(connection.url())
                                        + ": " + error);
                        boolean lost = !Refusals.isThrottling(error) && !Boolean.FALSE.equals(error.senderFault());
                        failed.put(batch.get(Integer.parseInt(error.id())), lost ? Failure.LOST : Failure.TRANSIENT);
                    }
                    return attempt < attempts;
                })
                .thenCompose(again -> {
                    List<Lease> rest = batch.stream()
                            .filter(lease -> failed.get(lease) == Failure.TRANSIENT)
                            .toList();
                    if (!again || rest.isEmpty()) {
                        return CompletableFuture.completedFuture(true);
                    }
                    return CompletableFuture.supplyAsync(
                                    () -> rest,
                                    CompletableFuture.delayedExecutor(
                                            50L << attempt, TimeUnit.MILLISECONDS, Runnable::run))
                            .thenCompose(later -> attempt(action, later, call, failed, attempt + 1, attempts));
                });
    }

    /** Tells the leases what became of a change that was sent at a time. The caller holds the queue's lock. */
    static void record(Map<Lease, Integer> seconds, Map<Lease, Failure> failed, Instant sentAt, Instant now) {
        seconds.forEach((lease, timeout) -> {
            Failure failure = failed.get(lease);
            if (failure == null) {
                lease.confirm(sentAt.plusSeconds(timeout));
            } else if (failure == Failure.LOST) {
                lease.lose();
            } else {
                lease.retrySoon(now);
            }
        });
    }
}
