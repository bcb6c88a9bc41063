package io.chunk4j.sqs.internal.receive;

import io.chunk4j.sqs.internal.client.Futures;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.inbox.BrokerActions;
import io.chunk4j.sqs.internal.inbox.Inbox;
import io.chunk4j.sqs.internal.inbox.Lease;
import io.chunk4j.store.PayloadKey;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Guards one queue's {@link Inbox} with a lock, and carries its decisions out. */
final class HeldQueue {

    final QueueAddress address;
    final SqsServices services;
    final Inbox inbox;

    private final Collection<CompletableFuture<?>> inFlight = new ConcurrentLinkedQueue<>();
    private final Set<PayloadKey> toFinish = ConcurrentHashMap.newKeySet();
    private volatile LeaseCalls calls;

    HeldQueue(QueueAddress address, SqsServices services, LeaseCalls calls) {
        this.address = address;
        this.services = services;
        this.calls = calls;
        this.inbox = new Inbox(address.destinationId(), services.runtime(), services.room(), services.waiting());
    }

    LeaseCalls calls() {
        return calls;
    }

    void use(LeaseCalls latest) {
        calls = latest;
    }

    /** Returns the payloads that the durable store has yet to be told are finished. */
    Set<PayloadKey> toFinish() {
        return toFinish;
    }

    Instant now() {
        return services.runtime().clock().instant();
    }

    synchronized <T> T read(Supplier<T> question) {
        return question.get();
    }

    /** Decides under the lock, and then starts what was decided. */
    void decide(Consumer<BrokerActions> decision) {
        BrokerActions effects = new BrokerActions();
        try {
            synchronized (this) {
                decision.accept(effects);
            }
        } finally {
            carryOut(effects);
        }
    }

    /** Returns a future that ends when the deletes and releases started so far have. */
    CompletableFuture<Void> settled() {
        return Futures.all(List.copyOf(inFlight));
    }

    /** Runs a task on a worker, or drops it if chunk4j has shut down: whatever it concerned is still on the queue. */
    boolean inBackground(Runnable task) {
        try {
            services.threads().workers().execute(task);
            return true;
        } catch (RejectedExecutionException e) {
            return false;
        }
    }

    private void carryOut(BrokerActions effects) {
        if (toFinish.size() < services.runtime().limits().maxPendingPayloads()) {
            toFinish.addAll(effects.finish);
        }
        LeaseCalls sqs = calls;
        if (!effects.delete.isEmpty()) {
            track(sqs.delete(effects.delete).thenCompose(failed -> sqs.delete(List.copyOf(failed))));
        }
        if (!effects.release.isEmpty()) {
            track(sqs.setVisibility(effects.release, lease -> 0));
        }
        List<Lease> expiring =
                effects.expire.values().stream().flatMap(List::stream).toList();
        if (!expiring.isEmpty()) {
            track(sqs.setVisibility(expiring, lease -> lease.seconds(Duration.ofSeconds(1), now())));
        }
        effects.reports.forEach(services.runtime().reporter()::report);
    }

    private void track(CompletableFuture<?> call) {
        inFlight.add(call);
        Futures.then(call, (result, failure) -> inFlight.removeIf(CompletableFuture::isDone));
    }
}
