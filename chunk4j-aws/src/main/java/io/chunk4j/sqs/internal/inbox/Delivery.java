package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.budget.Budget;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A whole message on its way to a listener, from when it waits for its turn until it is deleted or times out. */
public final class Delivery {

    public final Arrival arrival;
    public final String client;
    final long heapSize;

    /** Null for an ordinary message. */
    public final @Nullable PendingPayload payload;

    /** When it becomes visible again; null until a caller has it. */
    @Nullable
    public Instant deadline;

    /** When its caller last asked for it to be visible again, whether or not SQS has answered. */
    @Nullable
    Instant askedDeadline;

    Budget.@Nullable Reservation memory;
    boolean taken;
    boolean hasSlot;
    boolean inListener;
    public boolean ended;

    Delivery(Arrival arrival, @Nullable PendingPayload payload, String client) {
        this.arrival = arrival;
        this.payload = payload;
        this.client = client;
        this.heapSize = arrival.heapSize();
    }

    public Lease lease() {
        return arrival.lease();
    }

    boolean isComplete() {
        return payload == null || payload.isComplete();
    }

    /** Tells whether a caller has it and its lease may be over by then. */
    boolean mayBeVisibleBy(Instant time) {
        return (deadline != null && deadline.isBefore(time)) || (askedDeadline != null && askedDeadline.isBefore(time));
    }

    /** Tells whether it is on its way to a caller, who does not have it yet. */
    boolean isInHandover() {
        return taken && !ended && deadline == null;
    }

    void freeMemory() {
        if (memory != null) {
            memory.close();
            memory = null;
        }
    }
}
