package io.chunk4j.sqs.internal.receive;

import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.inbox.PendingPayload;
import io.chunk4j.sqs.internal.inbox.PendingPayloads;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Moves one queue's held parts into the durable store and acknowledges them, watches the store for the parts of parked
 * heads, and finishes payloads there. While the store fails, parts stay held and everything else flows.
 */
final class StoreSync {

    private static final Logger LOG = System.getLogger(StoreSync.class.getName());
    private static final Duration RETRY_AFTER = Duration.ofSeconds(1);

    private final HeldQueue queue;
    private final PendingPayloads ledger;
    private final ChunkRuntime runtime;
    private final Runnable onProgress;

    // Separate, so that a backlog of writes does not delay a head whose parts are all there.
    private final Job writer = new Job(() -> forEach(payload -> !payload.held.isEmpty(), this::write));
    private final Job watcher = new Job(() -> forEach(PendingPayload::awaitsParts, this::watch));
    private final Job finisher = new Job(this::finish);

    StoreSync(HeldQueue queue, Runnable onProgress) {
        this.queue = queue;
        this.ledger = queue.inbox.ledger;
        this.runtime = queue.services.runtime();
        this.onProgress = onProgress;
    }

    void wake() {
        if (!ledger.isDurable()) {
            return;
        }
        if (queue.read(() -> !ledger.all().isEmpty())) {
            writer.wake();
            watcher.wake();
        }
        if (!queue.toFinish().isEmpty()) {
            finisher.wake();
        }
    }

    /** Stops at the first failure. Payloads that have failed come last, so that one of them cannot hold up the rest. */
    private void forEach(Predicate<PendingPayload> wanted, Consumer<PendingPayload> action) {
        for (PendingPayload payload : queue.read(() -> ledger.all().stream()
                .filter(wanted)
                .sorted(Comparator.comparingInt(each -> each.storeFailures))
                .toList())) {
            try {
                action.accept(payload);
            } catch (RuntimeException e) {
                queue.decide(effects -> payload.storeFailures++);
                throw e;
            }
        }
    }

    private void write(PendingPayload payload) {
        List<PendingPayload.Held> parts = queue.read(() -> payload.held.values().stream()
                .filter(PendingPayload.Held::hasData)
                .toList());
        Map<PendingPayload.Held, Boolean> outcomes = new LinkedHashMap<>();
        try {
            for (PendingPayload.Held part : parts) {
                Optional<Envelope> chunk = runtime.localStore().get(payload.key, part.index());
                outcomes.put(part, chunk.isPresent() && put(payload.key, chunk.get()));
            }
        } finally {
            if (!outcomes.isEmpty()) {
                queue.decide(
                        effects -> outcomes.forEach((part, stored) -> ledger.settle(payload, part, stored, effects)));
                onProgress.run();
            }
        }
    }

    /** Returns whether the chunk may be acknowledged. */
    private boolean put(PayloadKey key, Envelope chunk) {
        ChunkStore.PutResult result = runtime.store().put(key, chunk);
        DestinationId destinationId = queue.address.destinationId();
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

    private void watch(PendingPayload payload) {
        ChunkStore store = runtime.store();
        Set<Integer> stored = store.indexes(payload.key);
        if (stored.isEmpty() && store.isFinished(payload.key)) {
            queue.decide(effects -> queue.inbox.finish(payload.key, false, effects));
        } else {
            queue.decide(effects -> ledger.noteStored(payload, stored));
        }
        onProgress.run();
        if (!payload.renewed) {
            store.renew(payload.key);
            payload.renewed = true;
        }
    }

    void finish() {
        for (PayloadKey key : queue.toFinish()) {
            runtime.store().finish(key);
            queue.toFinish().remove(key);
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
            if (queue.now().isAfter(restUntil) && wakes.getAndIncrement() == 0) {
                queue.inBackground(this::run);
            }
        }

        private void run() {
            try {
                task.run();
                failing = false;
            } catch (RuntimeException e) {
                restUntil = queue.now().plus(RETRY_AFTER);
                LOG.log(
                        failing ? Level.DEBUG : Level.WARNING,
                        "The store is failing. Chunks stay on " + queue.address.destinationId()
                                + " until it works again. Cause: " + e);
                failing = true;
            } finally {
                if (wakes.getAndSet(0) > 1) {
                    wake();
                }
            }
        }
    }
}
