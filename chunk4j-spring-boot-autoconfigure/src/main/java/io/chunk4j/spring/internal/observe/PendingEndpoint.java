package io.chunk4j.spring.internal.observe;

import io.chunk4j.internal.report.Pending;
import io.chunk4j.internal.report.Reporter;
import java.time.Clock;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;

/** Lists the payloads that this instance is waiting on, never their content. The answer has a bounded size. */
@Endpoint(id = "chunk4j")
public final class PendingEndpoint {

    private static final int MAX_PAYLOADS = 500;
    private static final int MAX_INDEXES = 100;

    /** The count and bytes of all pending payloads, and the oldest of them. */
    public record Report(int pendingPayloads, long heldBytes, List<Entry> oldest) implements OperationResponseBody {}

    /** One pending payload, with the lowest of its missing indexes. */
    public record Entry(
            String transport,
            String destination,
            UUID payloadId,
            long ageMillis,
            long size,
            int chunkCount,
            int missingCount,
            List<Integer> missingIndexes,
            long heldBytes) {}

    private final Reporter reporter;
    private final Clock clock;

    public PendingEndpoint(Reporter reporter, Clock clock) {
        this.reporter = reporter;
        this.clock = clock;
    }

    @ReadOperation
    public Report pending() {
        List<Pending> pending = reporter.pending();
        return new Report(
                pending.size(),
                pending.stream().mapToLong(Pending::heldBytes).sum(),
                pending.stream()
                        .sorted(Comparator.comparing(Pending::since))
                        .limit(MAX_PAYLOADS)
                        .map(this::describe)
                        .toList());
    }

    private Entry describe(Pending pending) {
        return new Entry(
                pending.destinationId().transport(),
                pending.destinationId().name(),
                pending.payload().id(),
                Duration.between(pending.since(), clock.instant()).toMillis(),
                pending.payload().size(),
                pending.payload().count(),
                pending.missingIndexes().size(),
                pending.missingIndexes().stream().limit(MAX_INDEXES).toList(),
                pending.heldBytes());
    }
}
