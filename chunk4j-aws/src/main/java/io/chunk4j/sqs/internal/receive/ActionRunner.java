package io.chunk4j.sqs.internal.receive;

import static java.util.Objects.requireNonNull;

import io.chunk4j.aws.internal.Futures;
import io.chunk4j.internal.format.ObjectRef;
import io.chunk4j.internal.pipeline.SpooledPayload;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.inbox.BrokerActions;
import io.chunk4j.sqs.internal.inbox.Lease;
import io.chunk4j.sqs.internal.inbox.Part;
import io.chunk4j.sqs.internal.inbox.PartData;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Carries out an inbox's decisions, and reports the outcomes back as new events. Any thread that holds no lock may call
 * it: it uses the local store and calls observers on that thread, and only starts requests to SQS.
 */
final class ActionRunner {

    private static final Logger LOG = System.getLogger("io.chunk4j");

    /** How long another change of a message's visibility waits for a renewal that could undo it. */
    private static final Duration MAX_RENEWAL_WAIT = Duration.ofSeconds(5);

    /** The workers that delete the objects of one event. */
    private static final int MAX_DELETING = 10;

    private final DestinationId destinationId;
    private final SqsServices services;
    private final InboxOwner inbox;
    private final Supplier<Connection> connection;
    private final PartSender sender;
    private final StoreSync store;
    private final Collection<CompletableFuture<?>> unfinished = new ConcurrentLinkedQueue<>();

    ActionRunner(QueueAddress queue, SqsServices services, InboxOwner inbox, Supplier<Connection> connection) {
        this.destinationId = queue.destinationId();
        this.services = services;
        this.inbox = inbox;
        this.connection = connection;
        this.sender = new PartSender(queue, services, inbox, connection);
        this.store = new StoreSync(queue.destinationId(), services, inbox);
    }

    /** The future ends when SQS has answered the deletes and releases. */
    CompletableFuture<?> run(BrokerActions actions) {
        ChunkRuntime runtime = services.runtime();
        // Data goes first, so that there is room for whatever a release brings back.
        actions.discard.forEach(PartData::discard);
        CompletableFuture<?> answered = changeLeases(actions);
        actions.close.forEach(SpooledPayload::close);
        delete(actions.deleteObjects);
        actions.keep.forEach(this::keep);
        actions.resend.forEach(resend -> track(sender.resend(resend)));
        if (!actions.notes.isEmpty()) {
            CompletableFuture<?> round = sender.sendNotes(actions.notes);
            Futures.then(
                    round,
                    (sent, failure) -> inbox.ask(held -> {
                        held.notesSent();
                        return true;
                    }));
            track(round);
        }
        actions.cancel.forEach(id -> track(sender.sendCancellation(id)));
        actions.markFinished.forEach(key -> PartData.holder(runtime).finish(key));
        store.wake(actions);
        actions.warnings.forEach(warning -> LOG.log(Level.WARNING, warning));
        actions.reports.forEach(runtime.reporter()::report);
        if (actions.reclaimHeap) {
            runtime.deliveryBudget().reclaim();
        }
        return answered;
    }

    boolean hasStoreWork() {
        return store.hasWork();
    }

    /** Returns a future that ends when nothing is under way, not even what the actions so far have led to. */
    CompletableFuture<?> settled() {
        List<CompletableFuture<?>> open =
                unfinished.stream().filter(future -> !future.isDone()).toList();
        return open.isEmpty()
                ? store.flush()
                : Futures.all(open).thenCompose(done -> settled().thenApply(all -> true));
    }

    private CompletableFuture<?> changeLeases(BrokerActions actions) {
        LeaseCalls sqs = new LeaseCalls(connection.get());
        if (!actions.renew.isEmpty()) {
            renew(sqs, actions.renew, actions.renewalAnswered);
        }
        List<CompletableFuture<?>> calls = new ArrayList<>();
        if (!actions.delete.isEmpty()) {
            calls.add(sqs.delete(actions.delete));
        }
        if (!actions.release.isEmpty()) {
            Map<Lease, Integer> atOnce = new LinkedHashMap<>();
            actions.release.forEach(lease -> atOnce.put(lease, 0));
            calls.add(sqs.setVisibility(atOnce));
        }
        if (!actions.releaseLater.isEmpty()) {
            calls.add(sqs.setVisibility(actions.releaseLater));
        }
        CompletableFuture<?> all = Futures.all(calls);
        track(all);
        return all;
    }

    private void renew(LeaseCalls sqs, Map<Lease, Integer> seconds, CompletableFuture<Boolean> answered) {
        Instant sentAt = services.now();
        var unused = answered.completeOnTimeout(false, MAX_RENEWAL_WAIT.toMillis(), TimeUnit.MILLISECONDS);
        // One attempt: the lease itself knows when to try again.
        Futures.then(sqs.setVisibilityNow(seconds, 1), (failed, failure) -> {
            inbox.ask(held -> {
                LeaseCalls.record(seconds, requireNonNull(failed), sentAt, services.now());
                return true;
            });
            answered.complete(true);
        });
    }

    private void delete(Collection<ObjectRef> objects) {
        Queue<ObjectRef> left = new ConcurrentLinkedQueue<>(objects);
        for (int i = 0; i < Math.min(MAX_DELETING, objects.size()); i++) {
            track(services.after(CompletableFuture.completedFuture(true), (now, never) -> {
                for (ObjectRef object = left.poll(); object != null; object = left.poll()) {
                    if (!services.runtime().buckets().delete(object)) {
                        services.runtime().reporter().report(new TransportEvent.BucketFailed(destinationId));
                    }
                }
                return CompletableFuture.completedFuture(true);
            }));
        }
    }

    private void keep(PartData data, Part part) {
        try {
            data.keep();
        } catch (RuntimeException e) {
            LOG.log(Level.WARNING, "Could not hold a part of " + part.key + ", so it goes back to the queue: " + e);
            inbox.tell((held, actions) -> held.notKept(part, actions));
        }
    }

    private void track(CompletableFuture<?> call) {
        if (!call.isDone()) {
            unfinished.add(call);
            Futures.then(call, (result, failure) -> unfinished.removeIf(CompletableFuture::isDone));
        }
    }
}
