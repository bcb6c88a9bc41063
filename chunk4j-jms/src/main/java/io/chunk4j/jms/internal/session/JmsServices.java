package io.chunk4j.jms.internal.session;

import io.chunk4j.internal.Threads;
import io.chunk4j.internal.pipeline.PayloadProgress;
import io.chunk4j.internal.report.Pending;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.function.BinaryOperator;

/**
 * What all wrapped connection factories of one application share. Any thread may call it, and it has no lock. Its
 * threads exist only while they have work.
 */
public final class JmsServices implements AutoCloseable {

    private final ChunkRuntime runtime;
    private final JmsSettings settings;
    private final HeapGate heapGate;
    private final Set<PayloadProgress> unfinished = ConcurrentHashMap.newKeySet();
    private final Set<String> warnings = ConcurrentHashMap.newKeySet();
    private final ExecutorService workers = Executors.newCachedThreadPool(Threads.named("jms-worker"));
    private final ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1, Threads.named("jms-timer"));
    private final StoreOutage outage;
    private final EncryptionRules encryption;

    public JmsServices(ChunkRuntime runtime, JmsSettings settings) {
        this.runtime = runtime;
        this.settings = settings;
        this.heapGate = new HeapGate(
                runtime.deliveryBudget(),
                runtime.streamBudget(),
                runtime.clock(),
                runtime.limits().maxStitchTime());
        this.outage = new StoreOutage(workers, runtime.clock());
        this.encryption = new EncryptionRules(runtime);
        timer.setRemoveOnCancelPolicy(true);
        runtime.reporter().addPendingSource(this::pending);
    }

    /** Lists a payload once, as the consumer that knows most sees it, though several may have stored its chunks. */
    private List<Pending> pending() {
        Map<List<Object>, Pending> byPayload = new LinkedHashMap<>();
        unfinished.stream()
                .map(PayloadProgress::snapshot)
                .forEach(pending -> byPayload.merge(
                        List.of(pending.destinationId(), pending.payload().id()),
                        pending,
                        BinaryOperator.minBy(Comparator.comparingInt(
                                each -> each.missingIndexes().size()))));
        return List.copyOf(byPayload.values());
    }

    public ChunkRuntime runtime() {
        return runtime;
    }

    public JmsSettings settings() {
        return settings;
    }

    public HeapGate heapGate() {
        return heapGate;
    }

    public EncryptionRules encryption() {
        return encryption;
    }

    public StoreOutage outage() {
        return outage;
    }

    /** Returns the payloads that operators see as pending. */
    public Set<PayloadProgress> unfinished() {
        return unfinished;
    }

    public ExecutorService workers() {
        return workers;
    }

    public ScheduledExecutorService timer() {
        return timer;
    }

    public Instant now() {
        return runtime.clock().instant();
    }

    /** Returns how long to wait for a part that should be on the broker already. */
    public Duration partTimeout() {
        return Collections.min(List.of(settings.partTimeout(), runtime.limits().maxStitchTime()));
    }

    /** Returns the property that decides {@link #partTimeout}. */
    public String partTimeoutProperty() {
        return partTimeout().equals(settings.partTimeout()) ? "chunk4j.jms.part-timeout" : "chunk4j.stitch.max-time";
    }

    public void report(TransportEvent event) {
        runtime.reporter().report(event);
    }

    /** Logs a warning about the set-up, which each of a container's consumers would otherwise repeat. */
    public void warnOnce(String warning) {
        if (warnings.add(warning)) {
            System.getLogger(JmsServices.class.getName()).log(Level.WARNING, warning);
        }
    }

    @Override
    public void close() {
        Threads.stop(timer, Duration.ZERO);
        Threads.stop(workers, Duration.ZERO);
    }
}
