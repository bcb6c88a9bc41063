package io.chunk4j.sqs.internal.receive;

import static java.util.Objects.requireNonNull;

import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.client.Futures;
import io.chunk4j.sqs.internal.inbox.Lease;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Renews one queue's leases and acts on what has run out of time. It runs on the timer, so it waits for nothing. */
final class LeaseRenewer {

    /** How long another change of a message's visibility waits for a renewal that could undo it. */
    private static final Duration MAX_WAIT = Duration.ofSeconds(5);

    private final HeldQueue queue;

    LeaseRenewer(HeldQueue queue) {
        this.queue = queue;
    }

    void beat() {
        Map<Lease, Integer> due = new LinkedHashMap<>();
        List<TransportEvent> reports = new ArrayList<>();
        CompletableFuture<Boolean> renewal = new CompletableFuture<>();
        ChunkRuntime runtime = queue.services.runtime();
        queue.decide(effects -> {
            Instant now = queue.now();
            queue.services.hint().consider(queue.inbox.ledger, queue.address.destinationId(), runtime.limits(), now);
            for (Lease lease : queue.inbox.tick(effects)) {
                due.put(lease, lease.renew(now));
                lease.renewal = renewal;
            }
            reports.addAll(effects.reports);
            effects.reports.clear();
        });
        if (!due.isEmpty()) {
            renew(due, renewal.completeOnTimeout(false, MAX_WAIT.toMillis(), TimeUnit.MILLISECONDS));
        }
        if (!reports.isEmpty()) {
            // Observers run users' code.
            queue.inBackground(() -> reports.forEach(runtime.reporter()::report));
        }
    }

    private void renew(Map<Lease, Integer> due, CompletableFuture<Boolean> renewal) {
        Futures.then(queue.calls().setVisibilityNow(due), (failed, failure) -> {
            Instant now = queue.now();
            for (Lease lease : due.keySet()) {
                if (requireNonNull(failed).contains(lease)) {
                    lease.retrySoon(now);
                } else {
                    lease.confirm();
                }
            }
            renewal.complete(true);
        });
    }
}
