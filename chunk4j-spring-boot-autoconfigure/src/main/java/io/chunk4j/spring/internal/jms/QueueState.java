package io.chunk4j.spring.internal.jms;

import static java.util.Objects.requireNonNull;

import io.chunk4j.internal.settings.Fairness;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** What the consumers of one queue know together. Thread-safe. */
final class QueueState {

    /** How long after a stall the parts go through the store, where there is one. Paging tends to last. */
    private static final Duration STALL_MEMORY = Duration.ofMinutes(10);

    private final Orphans orphans;
    private final @Nullable Clients clients;
    private final boolean temporary;
    private final ReentrantLock sweeping = new ReentrantLock();
    private volatile Instant lastStall = Instant.MIN;

    QueueState(Address queue, JmsTransport transport) {
        Fairness fairness = queue.policy().fairness();
        if (fairness != null) {
            FairSource.check(queue.name(), fairness, false);
        }
        this.clients = fairness == null ? null : new Clients(fairness);
        this.orphans = new Orphans(transport.partTimeout(), transport.settings().orphanTimeout());
        this.temporary = queue.temporary();
    }

    Orphans orphans() {
        return orphans;
    }

    /** Returns the clients of a queue that has fairness. */
    Clients clients() {
        return requireNonNull(clients);
    }

    void stalled(Instant now) {
        lastStall = now;
    }

    boolean hasStalledLately(Instant now) {
        return lastStall.isAfter(now.minus(STALL_MEMORY));
    }

    /** Looks after parts without a head, if that is due and no other consumer is doing so. */
    void sweep(Intake intake, @Nullable String selector) {
        if (!temporary && !intake.session().connection().isStopped() && sweeping.tryLock()) {
            try {
                new OrphanSweep(intake, orphans, selector).run();
            } finally {
                sweeping.unlock();
            }
        }
    }
}
