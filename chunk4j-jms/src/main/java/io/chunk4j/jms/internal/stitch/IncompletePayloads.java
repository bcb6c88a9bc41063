package io.chunk4j.jms.internal.stitch;

import io.chunk4j.DropCause;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.pipeline.PayloadProgress;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.settings.Limits;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.store.ChunkStore;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * The payloads of which one consumer has stored some chunks, for as long as they are worth following. The consumer's
 * thread calls it, and any thread may forget all. The map's monitor guards it, and is not held while the store is called.
 */
final class IncompletePayloads {

    private static final Logger LOG = System.getLogger(IncompletePayloads.class.getName());
    private static final Duration REVIEW_INTERVAL = Duration.ofSeconds(1);
    private static final int MAX_PER_REVIEW = 200;

    private final JmsServices services;
    private final DestinationId destination;
    private final ChunkStore store;
    private final Map<StoreKeys.Entry, PayloadProgress> payloads = Collections.synchronizedMap(new LinkedHashMap<>());
    private Instant nextReview = Instant.MIN;

    IncompletePayloads(JmsServices services, DestinationId destination, ChunkStore store) {
        this.services = services;
        this.destination = destination;
        this.store = store;
    }

    PayloadProgress follow(StoreKeys.Entry entry, Manifest payload) {
        PayloadProgress progress =
                payloads.computeIfAbsent(entry, absent -> new PayloadProgress(destination, payload, services.now()));
        services.unfinished().add(progress);
        return progress;
    }

    void forget(StoreKeys.Entry entry) {
        PayloadProgress progress = payloads.remove(entry);
        if (progress != null) {
            services.unfinished().remove(progress);
        }
    }

    /** Forgets every payload, and returns their entries. */
    Set<StoreKeys.Entry> forgetAll() {
        Set<StoreKeys.Entry> all = first(Integer.MAX_VALUE).keySet();
        all.forEach(this::forget);
        return all;
    }

    /** Forgets the payloads that another consumer has completed, and gives up on those that are late or too many. */
    void review() {
        Limits limits = services.runtime().limits();
        Instant now = services.now();
        try {
            first(Math.max(0, payloads.size() - limits.maxPendingPayloads()))
                    .forEach((entry, progress) -> giveUp(entry, progress, DropCause.TOO_MANY_GROUPS));
            if (now.isAfter(nextReview)) {
                nextReview = now.plus(REVIEW_INTERVAL);
                first(MAX_PER_REVIEW)
                        .forEach((entry, progress) -> review(entry, progress, now.minus(limits.maxStitchTime())));
            }
        } catch (RuntimeException e) {
            LOG.log(Level.DEBUG, "Could not ask the store about the payloads pending on " + destination, e);
        }
    }

    private void review(StoreKeys.Entry entry, PayloadProgress progress, Instant overdue) {
        if (!isIncomplete(entry, progress)) {
            forget(entry);
        } else if (progress.lastChunk().isBefore(overdue)) {
            giveUp(entry, progress, DropCause.TIMED_OUT);
        } else if (payloads.remove(entry) != null) {
            // To the back, so that the next review sees others.
            payloads.put(entry, progress);
        }
    }

    /** A shared store keeps the chunks, so the payload can still complete. A plain subscriber has missed the rest. */
    private void giveUp(StoreKeys.Entry entry, PayloadProgress progress, DropCause cause) {
        forget(entry);
        if (isIncomplete(entry, progress)) {
            services.report(progress.givenUp(cause));
        }
        if (!store.isDurable()) {
            entry.finish(store);
        }
    }

    private boolean isIncomplete(StoreKeys.Entry entry, PayloadProgress progress) {
        return services.outage().call(store, up -> {
            progress.addStored(up.indexes(entry.key()), services.now());
            return !progress.isComplete() && !up.isFinished(entry.key());
        });
    }

    private Map<StoreKeys.Entry, PayloadProgress> first(int count) {
        Map<StoreKeys.Entry, PayloadProgress> first = new LinkedHashMap<>();
        synchronized (payloads) {
            payloads.entrySet().stream().limit(count).forEach(each -> first.put(each.getKey(), each.getValue()));
        }
        return first;
    }
}
