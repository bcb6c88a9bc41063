package io.chunk4j.jms.internal.stitch;

import static java.util.Objects.requireNonNull;

import io.chunk4j.internal.settings.Fairness;
import io.chunk4j.jms.internal.session.JmsDestination;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.jms.internal.source.FairSource;
import io.chunk4j.jms.internal.source.FairnessScheduler;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** What the consumers of one queue know together. Any thread may call it; each of its parts guards itself. */
public final class QueueState {

    private final OrphanDetector orphans;
    private final CollectSignal collectSignal;
    private final @Nullable FairnessScheduler clients;
    private final ReentrantLock sweeping = new ReentrantLock();

    public QueueState(JmsDestination queue, JmsServices services) {
        Fairness fairness = queue.policy().fairness();
        if (fairness != null) {
            FairSource.check(queue.name(), fairness, false);
        }
        this.clients = fairness == null ? null : new FairnessScheduler(fairness);
        this.orphans =
                new OrphanDetector(services.partTimeout(), services.settings().orphanTimeout(), services.now());
        this.collectSignal = new CollectSignal(
                StoreKeys.ofQueue(queue).name(), services.runtime().clock());
    }

    /** Returns the clients of a queue that has fairness. */
    public FairnessScheduler clients() {
        return requireNonNull(clients);
    }

    OrphanDetector orphans() {
        return orphans;
    }

    CollectSignal collectSignal() {
        return collectSignal;
    }

    /** Returns the lock that the one consumer which sweeps has. Nobody waits for it. */
    ReentrantLock sweeping() {
        return sweeping;
    }
}
