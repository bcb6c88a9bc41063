package io.chunk4j.spring.internal.jms;

import io.chunk4j.internal.runtime.Budget;
import io.chunk4j.wire.PayloadInfo;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Lets payloads onto the heap, a few at a time. Thread-safe. */
final class Admission {

    private final Budget budget;
    private final Map<Budget.Reservation, Thread> holders = new ConcurrentHashMap<>();

    Admission(Budget budget) {
        this.budget = budget;
    }

    /** Reserves the heap for stitching a payload. Returns what gives it back, or null if it was not free in time. */
    @Nullable
    Runnable admit(PayloadInfo payload, Duration timeout) throws InterruptedException {
        Budget.Reservation reservation = budget.reserve((long) payload.size() + payload.packedSize(), timeout);
        if (reservation == null) {
            // A listener that asks for a large reply would wait for the heap that it holds itself.
            return holders.containsValue(Thread.currentThread()) ? () -> {} : null;
        }
        holders.put(reservation, Thread.currentThread());
        return () -> {
            holders.remove(reservation);
            reservation.close();
        };
    }
}
