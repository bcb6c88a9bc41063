package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.store.PayloadKey;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Lowers the number of held parts when SQS may be withholding messages because of them, which it does without saying so:
 * from a tenant of a fair queue that has many in flight, and from everybody at the queue's in-flight limit.
 */
final class InFlightRelief {

    private static final Duration TENANT_PATIENCE = Duration.ofSeconds(2);

    /** Fewer parts than this are never the reason for a silent queue. */
    private static final int MANY_PARTS = 2 * MessageSize.MAX_BATCH_ENTRIES;

    private static final Duration FIRST_PROBE = Duration.ofSeconds(4);
    private static final Duration NEXT_PROBE = Duration.ofMillis(300);
    private static final Duration LAST_PROBE = Duration.ofHours(1);

    private final InboxContext inbox;
    private final PartMoves moves;

    /** The payloads of the latest probe, until something else has come in their place. */
    private final Set<PayloadKey> probed = new HashSet<>();

    private Duration silence = FIRST_PROBE;
    private Instant probedAt = Instant.MIN;

    InFlightRelief(InboxContext inbox, PartMoves moves) {
        this.inbox = inbox;
        this.moves = moves;
    }

    void arrived(PendingPayload payload) {
        if (!probed.contains(payload.key)) {
            // If it took the place of a probe's parts, the limit has been reached.
            silence = probed.isEmpty() || inbox.passed(FIRST_PROBE, probedAt) ? FIRST_PROBE : NEXT_PROBE;
        }
    }

    void tick(BrokerActions actions) {
        for (PendingPayload payload : inbox.payloads()
                .where(each -> !each.isComplete() && inbox.passed(TENANT_PATIENCE, each.progress.lastChunk()))) {
            payload.parts().stream()
                    .filter(part -> part.hasTenant)
                    .forEach(part -> moves.renew(payload, part, actions));
        }
        Traffic traffic = inbox.traffic();
        if (inbox.passed(silence, traffic.lastMessageAt)
                && inbox.passed(silence, traffic.listeningSince)
                && inbox.passed(silence, probedAt)
                && !inbox.deliveries().hasMessagesOut()) {
            probe(actions);
        }
    }

    /**
     * Sends one batch of parts to the back of the queue, to see whether other messages come. They are those of the payloads that
     * are furthest from delivery, and never of the nearest. Each probe doubles the wait for the next.
     */
    private void probe(BrokerActions actions) {
        List<PendingPayload> stuck =
                new ArrayList<>(inbox.payloads().where(payload -> !payload.hasHead() || payload.isParked()));
        probedAt = inbox.now();
        probed.clear();
        if (stuck.stream()
                        .mapToInt(payload -> payload.parts.size() + (payload.hasHead() ? 1 : 0))
                        .sum()
                < MANY_PARTS) {
            return;
        }
        stuck.sort(Comparator.comparing((PendingPayload payload) -> !payload.hasHead())
                .thenComparingInt(payload -> payload.hasHead() ? payload.progress.missingCount() : 0));
        int left = MessageSize.MAX_BATCH_ENTRIES;
        for (int i = stuck.size() - 1; left > 0 && i >= (stuck.get(0).hasHead() ? 1 : 0); i--) {
            PendingPayload payload = stuck.get(i);
            List<Part> parts = payload.parts().stream().limit(left).toList();
            parts.forEach(part -> moves.renew(payload, part, actions));
            probed.add(payload.key);
            left -= parts.size();
        }
        silence = Collections.min(List.of(silence.multipliedBy(2), LAST_PROBE));
    }
}
