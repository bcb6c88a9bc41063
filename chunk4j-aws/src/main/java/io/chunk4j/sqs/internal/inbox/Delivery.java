package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.budget.Budget;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A whole message on its way to a caller. What can change is guarded by the queue's lock. */
public final class Delivery {

    /** The states, which follow each other in this order. Any of them can lead straight to the last. */
    enum State {
        /** It waits for its parts, its turn, memory or a call. Its lease is renewed. */
        WAITING,
        /** It was chosen for a call and is being stitched. Its lease is renewed. */
        STITCHING,
        /** It is whole, and is being given the caller's timeout, which a renewal would undo. */
        HANDING_OVER,
        /** A caller has it until its deadline. */
        WITH_CALLER,
        /** It was deleted, or is the queue's again. A listener that is still running keeps its memory and its slot. */
        ENDED
    }

    public final Arrival arrival;
    final String client;
    final long heapSize;

    /** Null for an ordinary message. */
    final @Nullable PendingPayload payload;

    State state = State.WAITING;

    /** When it becomes visible again, once a caller has it. */
    Instant deadline = Instant.MAX;

    /** When its caller last asked for it to be visible again, whether or not SQS has answered. */
    Instant askedDeadline = Instant.MAX;

    Budget.@Nullable Reservation memory;
    boolean hasSlot;
    boolean inListener;

    /** The data of the parts that are held here, by index. It is set when stitching begins, and read without the lock. */
    private volatile Map<Integer, PartData> heldParts = Map.of();

    Delivery(Arrival arrival, @Nullable PendingPayload payload, String client) {
        this.arrival = arrival;
        this.payload = payload;
        this.client = client;
        this.heapSize = arrival.heapSize();
    }

    public Lease lease() {
        return arrival.lease();
    }

    /** Returns the data of a part, or null if the durable store has it. */
    public @Nullable PartData heldPart(int index) {
        return heldParts.get(index);
    }

    /** Returns when its first chunk arrived here. */
    public Instant since() {
        return payload == null ? lease().receivedAt : payload.progress.since();
    }

    void startStitching() {
        state = State.STITCHING;
        if (payload != null) {
            Map<Integer, PartData> data = new HashMap<>();
            payload.data().forEach((part, bytes) -> data.put(part.index, bytes));
            heldParts = data;
        }
    }

    boolean isWaiting() {
        return state == State.WAITING;
    }

    boolean isComplete() {
        return payload == null || payload.isComplete();
    }

    /** Tells whether a caller has it and its lease may be over by then. */
    boolean mayBeVisibleBy(Instant time) {
        return deadline.isBefore(time) || askedDeadline.isBefore(time);
    }

    void freeMemory() {
        if (memory != null) {
            memory.close();
            memory = null;
        }
    }
}
