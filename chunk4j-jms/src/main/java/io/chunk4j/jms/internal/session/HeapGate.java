package io.chunk4j.jms.internal.session;

import io.chunk4j.internal.budget.Budget;
import io.chunk4j.internal.pipeline.Unpacker;
import io.chunk4j.wire.PayloadInfo;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Lets payloads onto the heap, a few at a time. Consumers' threads call it; only the budget has a lock. */
public final class HeapGate {

    private static final Duration FIRST_WAIT = Duration.ofMillis(250);

    private final Budget budget;
    private final Clock clock;
    private final Duration maxUse;
    private final Set<Pass> passes = ConcurrentHashMap.newKeySet();

    /** Creates the gate. {@code maxUse} is how long a payload still counts after it has been acknowledged. */
    public HeapGate(Budget budget, Clock clock, Duration maxUse) {
        this.budget = budget;
        this.clock = clock;
        this.maxUse = maxUse;
    }

    /** One payload's share of the heap. */
    public final class Pass {

        private final Budget.@Nullable Reservation reservation;
        private final Thread holder = Thread.currentThread();
        private volatile Instant expiry = Instant.MAX;

        private Pass(Budget.@Nullable Reservation reservation) {
            this.reservation = reservation;
        }

        /** Notes that only the caller has the payload now. A cache above chunk4j would hide that it is done with it. */
        void acknowledged() {
            expiry = clock.instant().plus(maxUse);
        }

        void release() {
            passes.remove(this);
            if (reservation != null) {
                reservation.close();
            }
        }
    }

    /**
     * Waits for the heap to stitch a payload in.
     *
     * <p>Nobody overtakes a waiting payload. But a listener may hold its heap until one that is further back has been
     * answered, so each wait ends, and the next is twice as long, until one outlasts the calls in progress.
     *
     * @param check runs a few times a second, and ends the wait by throwing
     */
    public Pass admit(PayloadInfo payload, Runnable check) throws InterruptedException {
        for (Duration patience = FIRST_WAIT; ; patience = patience.multipliedBy(2)) {
            Instant now = clock.instant();
            passes.stream().filter(pass -> pass.expiry.isBefore(now)).forEach(Pass::release);
            Budget.Reservation reservation = budget.reserve(Unpacker.heapFor(payload), patience, check);
            // A listener that asks for a large reply would wait for the heap that it holds itself.
            if (reservation != null || passes.stream().anyMatch(pass -> pass.holder.equals(Thread.currentThread()))) {
                Pass pass = new Pass(reservation);
                passes.add(pass);
                return pass;
            }
        }
    }
}
