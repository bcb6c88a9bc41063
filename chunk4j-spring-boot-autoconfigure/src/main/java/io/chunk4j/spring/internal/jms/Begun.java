package io.chunk4j.spring.internal.jms;

import io.chunk4j.DropCause;
import io.chunk4j.internal.settings.Limits;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.PayloadInfo;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** The payloads of which one consumer has stored some chunks, for as long as they are worth following. */
final class Begun {

    private static final Logger LOG = System.getLogger(Begun.class.getName());
    private static final Duration REVIEW_INTERVAL = Duration.ofSeconds(1);
    private static final int MAX_PER_REVIEW = 200;

    private final Intake intake;
    private final ChunkStore store;
    private final String destination;
    private final Map<UUID, Progress> byId = Collections.synchronizedMap(new LinkedHashMap<>());
    private Instant nextReview = Instant.MIN;

    Begun(Intake intake, ChunkStore store, String destination) {
        this.intake = intake;
        this.store = store;
        this.destination = destination;
    }

    Progress follow(PayloadInfo payload) {
        return byId.computeIfAbsent(payload.id(), id -> intake.track(payload, !store.isDurable()));
    }

    void forget(Progress progress) {
        byId.remove(progress.payload().id());
        intake.untrack(progress);
    }

    /** Forgets every payload, and returns their ids. */
    List<UUID> forgetAll() {
        List<Progress> all = first(Integer.MAX_VALUE);
        all.forEach(this::forget);
        return all.stream().map(progress -> progress.payload().id()).toList();
    }

    /** Forgets the payloads that another consumer has completed, and gives up on those that are late or too many. */
    void review() {
        Limits limits = intake.transport().runtime().limits();
        Instant now = intake.now();
        try {
            first(Math.max(0, byId.size() - limits.maxPendingPayloads()))
                    .forEach(progress -> giveUp(progress, DropCause.TOO_MANY_GROUPS));
            if (now.isAfter(nextReview)) {
                nextReview = now.plus(REVIEW_INTERVAL);
                first(MAX_PER_REVIEW).forEach(progress -> review(progress, now.minus(limits.maxStitchTime())));
            }
        } catch (RuntimeException e) {
            LOG.log(Level.DEBUG, "Could not ask the store about the payloads pending on " + intake.destinationId(), e);
        }
    }

    private void review(Progress progress, Instant overdue) {
        if (!isIncomplete(progress)) {
            forget(progress);
        } else if (progress.lastChunk().isBefore(overdue)) {
            giveUp(progress, DropCause.TIMED_OUT);
        } else if (byId.remove(progress.payload().id()) != null) {
            // To the back, so that the next review sees others.
            byId.put(progress.payload().id(), progress);
        }
    }

    /** A shared store keeps the chunks, so the payload can still complete. A plain subscriber has missed the rest. */
    private void giveUp(Progress progress, DropCause cause) {
        forget(progress);
        if (isIncomplete(progress)) {
            intake.reportGivenUp(progress, cause);
        }
        if (!store.isDurable()) {
            store.finish(keyOf(progress));
        }
    }

    private boolean isIncomplete(Progress progress) {
        progress.addStored(store.indexes(keyOf(progress)), intake.now());
        return !progress.missing().isEmpty() && !store.isFinished(keyOf(progress));
    }

    private PayloadKey keyOf(Progress progress) {
        return new PayloadKey(destination, progress.payload().id());
    }

    private List<Progress> first(int count) {
        synchronized (byId) {
            return byId.values().stream().limit(count).toList();
        }
    }
}
