package io.chunk4j.spring.internal.observe;

import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.Pending;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.BaseUnits;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;

/** Keeps a registry's chunk4j meters. Senders choose destinations, such as where to reply, so only so many get a tag. */
public final class ChunkMetrics {

    private static final int MAX_DESTINATIONS = 100;
    private static final String OTHER = "other";

    private final MeterRegistry registry;
    private final Map<DestinationId, DestinationMeters> places = new HashMap<>();

    private ChunkMetrics(MeterRegistry registry) {
        this.registry = registry;
    }

    public static void bind(ChunkRuntime runtime, MeterRegistry registry) {
        Gauge.builder(
                        "chunk4j.pending.payloads",
                        runtime,
                        r -> r.reporter().pending().size())
                .description("Payloads that have begun to arrive and are not yet delivered")
                .register(registry);
        TimeGauge.builder("chunk4j.pending.age", runtime, TimeUnit.MILLISECONDS, ChunkMetrics::oldestPendingMillis)
                .description("Age of the oldest pending payload")
                .register(registry);
        bytes(
                        "chunk4j.pending.bytes",
                        "Chunks of pending payloads that this instance holds",
                        runtime,
                        r -> (double) r.reporter().pending().stream()
                                .mapToLong(Pending::heldBytes)
                                .sum())
                .register(registry);
        bytes("chunk4j.local.heap.bytes", "Chunks that the local store has on the heap", runtime, r ->
                        (double) r.localStore().memoryUsed())
                .register(registry);
        bytes("chunk4j.local.disk.bytes", "Chunks that the local store has in files", runtime, r ->
                        (double) r.localStore().diskUsed())
                .register(registry);
        bytes(
                        "chunk4j.delivery.used.bytes",
                        "Heap reserved for payloads that listeners have not finished",
                        runtime,
                        r -> (double) r.deliveryBudget().used())
                .register(registry);
        bytes("chunk4j.delivery.max.bytes", "Heap past which further payloads wait", runtime, r ->
                        (double) r.deliveryBudget().limit())
                .register(registry);

        ChunkMetrics metrics = new ChunkMetrics(registry);
        runtime.reporter()
                .addObserver(event -> metrics.metersOf(event.destinationId()).record(event));
    }

    private static Gauge.Builder<ChunkRuntime> bytes(
            String name, String description, ChunkRuntime runtime, ToDoubleFunction<ChunkRuntime> value) {
        return Gauge.builder(name, runtime, value).description(description).baseUnit(BaseUnits.BYTES);
    }

    private static double oldestPendingMillis(ChunkRuntime runtime) {
        return (double) runtime.reporter().pending().stream()
                .mapToLong(pending -> Duration.between(
                                pending.since(), runtime.clock().instant())
                        .toMillis())
                .max()
                .orElse(0);
    }

    private synchronized DestinationMeters metersOf(DestinationId destinationId) {
        boolean ownTag = places.size() < MAX_DESTINATIONS || places.containsKey(destinationId);
        return places.computeIfAbsent(
                ownTag ? destinationId : new DestinationId(destinationId.transport(), OTHER),
                tagged -> new DestinationMeters(registry, tagged));
    }
}
