package io.chunk4j.sqs.internal.receive;

import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.inbox.BrokerActions;
import io.chunk4j.sqs.internal.inbox.Part;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Writes one queue's held parts to the durable store, watches the store for the parts of parked heads, and finishes
 * payloads there. Each of the three runs on one worker at a time, with no lock held. While the store fails, parts stay
 * held and everything else flows.
 */
final class StoreSync {

    private static final Logger LOG = System.getLogger(StoreSync.class.getName());
    private static final Duration RETRY_AFTER = Duration.ofSeconds(1);

    private final DestinationId destinationId;
    private final SqsServices services;
    private final ChunkRuntime runtime;
    private final InboxOwner inbox;
    private final Set<PayloadKey> toFinish = ConcurrentHashMap.newKeySet();

    // Separate, so that a backlog of writes does not delay a head whose parts are all there.
    private final Job writer = new Job(this::write);
    private final Job watcher = new Job(this::watch);
    private final Job finisher = new Job(this::finish);

    StoreSync(DestinationId destinationId, SqsServices services, InboxOwner inbox) {
        this.destinationId = destinationId;
        this.services = services;
        this.runtime = services.runtime();
        this.inbox = inbox;
    }

    void wake(BrokerActions actions) {
        if (toFinish.size() < runtime.limits().maxPendingPayloads()) {
            toFinish.addAll(actions.finishInStore);
        }
        if (actions.syncStore) {
            writer.wake();
            watcher.wake();
        }
        if (hasWork()) {
            finisher.wake();
        }
    }

    boolean hasWork() {
        return !toFinish.isEmpty();
    }

    /** Finishes what is left to finish, however lately the store has failed. */
    CompletableFuture<?> flush() {
        return hasWork()
                ? CompletableFuture.runAsync(this::finish, services.threads().workers())
                : CompletableFuture.completedFuture(true);
    }

    private void write() {
        inbox.ask(held -> held.store().partsToStore())
                .forEach((key, parts) -> about(key, () -> {
                    Map<Part, Boolean> outcomes = new LinkedHashMap<>();
                    try {
                        parts.forEach((part, data) -> outcomes.put(
                                part,
                                data.read().filter(chunk -> put(key, chunk)).isPresent()));
                    } finally {
                        inbox.tell((held, actions) ->
                                outcomes.forEach((part, stored) -> held.store().written(part, stored, actions)));
                    }
                }));
    }

    /** Returns whether the chunk may be deleted from the queue. */
    private boolean put(PayloadKey key, Envelope chunk) {
        ChunkStore.PutResult result = runtime.store().put(key, chunk);
        if (result == ChunkStore.PutResult.DUPLICATE
                && runtime.store()
                        .get(key, chunk.index())
                        .filter(stored -> !stored.equals(chunk))
                        .isPresent()) {
            runtime.reporter()
                    .report(new TransportEvent.Corrupt(
                            destinationId,
                            key.payloadId(),
                            chunk + " differs from the stored chunk with the same index"));
            return false;
        }
        if (result != ChunkStore.PutResult.STORED) {
            runtime.reporter().report(new TransportEvent.Duplicate(destinationId, key.payloadId()));
        }
        return true;
    }

    private void watch() {
        ChunkStore store = runtime.store();
        inbox.ask(held -> held.store().payloadsToWatch())
                .forEach((key, isNew) -> about(key, () -> {
                    Set<Integer> stored = store.indexes(key);
                    if (stored.isEmpty() && store.isFinished(key)) {
                        inbox.tell((held, actions) -> held.finishedInStore(key, actions));
                        return;
                    }
                    inbox.tell((held, actions) -> held.store().foundInStore(key, stored));
                    if (isNew) {
                        store.renew(key);
                    }
                }));
    }

    private void about(PayloadKey key, Runnable work) {
        try {
            work.run();
        } catch (RuntimeException e) {
            inbox.tell((held, actions) -> held.store().storeFailed(key));
            throw e;
        }
    }

    private void finish() {
        for (PayloadKey key : List.copyOf(toFinish)) {
            runtime.store().finish(key);
            toFinish.remove(key);
        }
    }

    /** A task that runs on one worker at a time, again if it was woken meanwhile, and rests after a failure. */
    private final class Job {

        private final Runnable task;
        private final AtomicInteger wakes = new AtomicInteger();
        private volatile Instant restUntil = Instant.MIN;
        private volatile boolean failing;

        Job(Runnable task) {
            this.task = task;
        }

        void wake() {
            if (services.now().isAfter(restUntil) && wakes.getAndIncrement() == 0) {
                services.inBackground(this::run);
            }
        }

        private void run() {
            try {
                task.run();
                failing = false;
            } catch (RuntimeException e) {
                restUntil = services.now().plus(RETRY_AFTER);
                LOG.log(
                        failing ? Level.DEBUG : Level.WARNING,
                        "The store is failing. Chunks stay on " + destinationId + " until it works again. Cause: " + e);
                failing = true;
            } finally {
                if (wakes.getAndSet(0) > 1) {
                    wake();
                }
            }
        }
    }
}
