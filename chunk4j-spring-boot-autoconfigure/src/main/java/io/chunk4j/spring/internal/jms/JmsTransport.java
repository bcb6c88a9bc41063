package io.chunk4j.spring.internal.jms;

import io.chunk4j.internal.SetupException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.report.Pending;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.settings.Fairness;
import io.chunk4j.spring.JmsChunking;
import jakarta.jms.ConnectionFactory;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** What all wrapped connection factories of one application share. Thread-safe. */
public final class JmsTransport implements JmsChunking {

    private final ChunkRuntime runtime;
    private final JmsSettings settings;
    private final Admission admission;
    private final Set<Progress> unfinished = ConcurrentHashMap.newKeySet();
    private final Set<String> warnings = ConcurrentHashMap.newKeySet();

    public JmsTransport(ChunkRuntime runtime, JmsSettings settings) {
        this.runtime = runtime;
        this.settings = settings;
        this.admission = new Admission(runtime.deliveryBudget());
        runtime.reporter().addPendingSource(this::pending);
    }

    /** Lists a payload once, as the consumer that knows most sees it, though several may have stored its chunks. */
    private List<Pending> pending() {
        Map<List<Object>, Pending> byPayload = new LinkedHashMap<>();
        unfinished.stream()
                .map(Progress::snapshot)
                .forEach(pending -> byPayload.merge(
                        List.of(pending.destinationId(), pending.payload().id()),
                        pending,
                        (one, other) -> one.missingIndexes().size()
                                        <= other.missingIndexes().size()
                                ? one
                                : other));
        return List.copyOf(byPayload.values());
    }

    @Override
    public ConnectionFactory wrap(ConnectionFactory connectionFactory) {
        return ChunkingConnectionFactory.wrap(connectionFactory, () -> this);
    }

    /**
     * Checks that a listener can be given whole payloads.
     *
     * @param subscription whether it is on a durable or shared subscription
     * @throws SetupException if it cannot
     */
    public void checkListener(String listener, String destination, boolean topic, boolean subscription) {
        StitchIn stitchIn = settings.stitchIn().apply(destination);
        if (stitchIn == StitchIn.NONE) {
            throw new SetupException(
                    listener + " listens to " + Texts.quote(destination) + ", for which stitch-in is none.",
                    "Choose another stitch-in in its chunk4j.destinations entry, or use @JmsListener to receive the chunks themselves.");
        }
        if ((topic ? subscription : stitchIn == StitchIn.STORE)
                && !runtime.store().isDurable()) {
            throw new SetupException(
                    listener + " needs a shared store, because "
                            + (topic ? "it is on a durable or shared subscription." : "stitch-in is store."),
                    "Set chunk4j.store.type to jdbc or redis.");
        }
        Fairness fairness = runtime.policy(destination).fairness();
        if (fairness != null) {
            FairSource.check(destination, fairness, topic);
        }
    }

    ChunkRuntime runtime() {
        return runtime;
    }

    JmsSettings settings() {
        return settings;
    }

    Admission admission() {
        return admission;
    }

    /** Returns the payloads that operators see as pending. */
    Set<Progress> unfinished() {
        return unfinished;
    }

    /** Returns how long to wait for a part that should be on the broker already. */
    Duration partTimeout() {
        return Collections.min(List.of(settings.partTimeout(), runtime.limits().maxStitchTime()));
    }

    void report(TransportEvent event) {
        runtime.reporter().report(event);
    }

    /** Logs a warning about the set-up, which each of a container's consumers would otherwise repeat. */
    void warnOnce(String warning) {
        if (warnings.add(warning)) {
            System.getLogger(JmsTransport.class.getName()).log(Level.WARNING, warning);
        }
    }
}
