package io.chunk4j.sqs.internal.receive;

import io.chunk4j.internal.Texts;
import io.chunk4j.sqs.internal.client.Futures;
import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.sqs.internal.inbox.Lease;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.services.sqs.model.BatchResultErrorEntry;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequest;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchResponse;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchResponse;

/**
 * Deletes held messages and changes their visibility, in batches, with the client and credentials that received them.
 * The futures never fail: a message that could not be changed comes back when its timeout ends.
 */
record LeaseCalls(SqsPort port, String url, @Nullable AwsRequestOverrideConfiguration overrides) {

    private static final Logger LOG = System.getLogger(LeaseCalls.class.getName());

    /** Requests at once for one call, so that thousands of leases do not take the whole connection pool. */
    private static final int PARALLEL = 4;

    /** Returns the leases whose messages were not deleted. */
    CompletableFuture<Set<Lease>> delete(List<Lease> leases) {
        return inBatches(
                "delete",
                leases,
                batch -> port.detached()
                        .deleteBatch()
                        .call(DeleteMessageBatchRequest.builder()
                                .queueUrl(url)
                                .overrideConfiguration(overrides)
                                .entries(IntStream.range(0, batch.size())
                                        .mapToObj(i -> DeleteMessageBatchRequestEntry.builder()
                                                .id(Integer.toString(i))
                                                .receiptHandle(batch.get(i).handle)
                                                .build())
                                        .toList())
                                .build())
                        .thenApply(DeleteMessageBatchResponse::failed));
    }

    /** Returns the leases that were not changed. It waits for their renewals in flight, which would undo the change. */
    CompletableFuture<Set<Lease>> setVisibility(List<Lease> leases, ToIntFunction<Lease> seconds) {
        return Futures.all(
                        leases.stream().map(lease -> lease.renewal).distinct().toList())
                .thenCompose(renewed -> {
                    Map<Lease, Integer> timeouts = new LinkedHashMap<>();
                    leases.forEach(lease -> timeouts.put(lease, seconds.applyAsInt(lease)));
                    return setVisibilityNow(timeouts);
                });
    }

    /** Returns the leases that were not given their seconds. */
    CompletableFuture<Set<Lease>> setVisibilityNow(Map<Lease, Integer> timeouts) {
        return inBatches(
                "change the visibility of",
                List.copyOf(timeouts.keySet()),
                batch -> port.detached()
                        .changeVisibilityBatch()
                        .call(ChangeMessageVisibilityBatchRequest.builder()
                                .queueUrl(url)
                                .overrideConfiguration(overrides)
                                .entries(IntStream.range(0, batch.size())
                                        .mapToObj(i -> ChangeMessageVisibilityBatchRequestEntry.builder()
                                                .id(Integer.toString(i))
                                                .receiptHandle(batch.get(i).handle)
                                                .visibilityTimeout(timeouts.get(batch.get(i)))
                                                .build())
                                        .toList())
                                .build())
                        .thenApply(ChangeMessageVisibilityBatchResponse::failed));
    }

    private CompletableFuture<Set<Lease>> inBatches(
            String action,
            List<Lease> leases,
            Function<List<Lease>, CompletableFuture<List<BatchResultErrorEntry>>> call) {
        Set<Lease> failed = ConcurrentHashMap.newKeySet();
        List<CompletableFuture<Boolean>> chains =
                new ArrayList<>(Collections.nCopies(PARALLEL, CompletableFuture.completedFuture(true)));
        for (int from = 0; from < leases.size(); from += MessageSize.MAX_BATCH_ENTRIES) {
            List<Lease> batch = leases.subList(from, Math.min(leases.size(), from + MessageSize.MAX_BATCH_ENTRIES));
            int chain = from / MessageSize.MAX_BATCH_ENTRIES % PARALLEL;
            chains.set(
                    chain,
                    chains.get(chain).thenCompose(previous -> call.apply(batch)).handle((errors, failure) -> {
                        if (failure != null) {
                            failed.addAll(batch);
                            LOG.log(
                                    Level.WARNING,
                                    "Could not " + action + " " + batch.size() + " held messages on " + Texts.quote(url)
                                            + ": " + Futures.cause(failure));
                        } else if (!errors.isEmpty()) {
                            errors.forEach(error -> failed.add(batch.get(Integer.parseInt(error.id()))));
                            LOG.log(
                                    Level.DEBUG,
                                    () -> "Could not " + action + " some held messages on " + Texts.quote(url) + ": "
                                            + errors);
                        }
                        return true;
                    }));
        }
        return Futures.all(chains).handle((done, failure) -> failed);
    }
}
