package io.chunk4j.jms.internal.session;

import io.chunk4j.internal.budget.Budget;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** Lets payloads onto the heap or the disk, a few at a time. Consumers' threads call it; only the budget has a lock. */
public final class HeapGate {

    private static final Duration FIRST_WAIT = Duration.ofMillis(250);

    private final Budget budget;
    private final Budget disk;
    private final Clock clock;
    private final Duration maxUse;
    private final Set<Pass> passes = ConcurrentHashMap.newKeySet();

    /** Creates the gate. {@code maxUse} is how long a payload still counts after it has been acknowledged. */
    public HeapGate(Budget budget, Budget disk, Clock clock, Duration maxUse) {
        this.budget = budget;
        this.disk = disk;
        this.clock = clock;
        this.maxUse = maxUse;
    }

    /** One payload's share of the heap, and of the disk. */
    public final class Pass {

        private final List<Budget.Reservation> reservations = new CopyOnWriteArrayList<>();
        private final Thread holder = Thread.currentThread();
        private volatile Instant expiry = Instant.MAX;

        private Pass() {}

        /** Notes that only the caller has the payload now. A cache above chunk4j would hide that it is done with it. */
        void acknowledged() {
            expiry = clock.instant().plus(maxUse);
        }

        void release() {
            passes.remove(this);
            reservations.forEach(Budget.Reservation::close);
        }
    }

    /**
     * Waits for the bytes to stitch a payload in.
     *
     * <p>Nobody overtakes a waiting payload. But a listener may hold its heap until one that is further back has been
     * answered, so each wait ends, and the next is twice as long, until one outlasts the calls in progress.
     *
     * @param check runs a few times a second, and ends the wait by throwing
     */
    public Pass admit(long heapBytes, long diskBytes, Runnable check) throws InterruptedException {
        Pass pass = new Pass();
        try {
            await(disk, diskBytes, check).ifPresent(pass.reservations::add);
            await(budget, heapBytes, check).ifPresent(pass.reservations::add);
        } catch (InterruptedException | RuntimeException e) {
            pass.release();
            throw e;
        }
        passes.add(pass);
        return pass;
    }

    private Optional<Budget.Reservation> await(Budget from, long bytes, Runnable check) throws InterruptedException {
        if (bytes == 0) {
            return Optional.empty();
        }
        for (Duration patience = FIRST_WAIT; ; patience = patience.multipliedBy(2)) {
            Instant now = clock.instant();
            passes.stream().filter(pass -> pass.expiry.isBefore(now)).forEach(Pass::release);
            Budget.Reservation reservation = from.reserve(bytes, patience, check);
            // A listener that asks for a large reply would wait for the heap that it holds itself.
            if (reservation != null || passes.stream().anyMatch(pass -> pass.holder.equals(Thread.currentThread()))) {
                return Optional.ofNullable(reservation);
            }
        }
    }
}
