package io.chunk4j.spring.internal.jms;

import io.chunk4j.internal.budget.Budget;
import io.chunk4j.wire.PayloadInfo;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Lets payloads onto the heap, a few at a time. Thread-safe. */
final class Admission {

    private static final Duration FIRST_WAIT = Duration.ofMillis(250);

    private final Budget budget;
    private final Map<Budget.Reservation, Thread> holders = new ConcurrentHashMap<>();

    Admission(Budget budget) {
        this.budget = budget;
    }

    /**
     * Waits for the heap to stitch a payload in, and returns what gives it back.
     *
     * <p>Nobody overtakes a waiting payload. But a listener may hold its heap until one that is further back has been
     * answered, so each wait ends, and the next is twice as long, until one outlasts the calls in progress.
     *
     * @param check runs a few times a second, and ends the wait by throwing
     */
    Runnable admit(PayloadInfo payload, Runnable check) throws InterruptedException {
        long bytes = (long) payload.size() + payload.packedSize();
        for (Duration patience = FIRST_WAIT; ; patience = patience.multipliedBy(2)) {
            Budget.Reservation reservation = budget.reserve(bytes, patience, check);
            if (reservation != null) {
                return hold(reservation);
            }
            if (holders.containsValue(Thread.currentThread())) {
                // A listener that asks for a large reply would wait for the heap that it holds itself.
                return () -> {};
            }
        }
    }

    private Runnable hold(Budget.Reservation reservation) {
        holders.put(reservation, Thread.currentThread());
        return () -> {
            holders.remove(reservation);
            reservation.close();
        };
    }
}
