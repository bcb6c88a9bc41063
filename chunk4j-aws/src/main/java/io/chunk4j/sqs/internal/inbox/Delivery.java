package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.budget.Budget;
import io.chunk4j.internal.pipeline.SpooledPayload;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A whole message on its way to a caller. What can change is guarded by the queue's lock. */
public final class Delivery {

    /** The states, which follow each other in this order. Any of them can lead straight to the last, and an outage of the bucket leads back to the first. */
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

    /** The ids of the messages that a caller got before it in its lane, and had not deleted. */
    Set<String> follows = Set.of();

    /** When it becomes visible again, once a caller has it. */
    Instant deadline = Instant.MAX;

    /** When its caller last asked for it to be visible again, whether or not SQS has answered. */
    Instant askedDeadline = Instant.MAX;

    Budget.@Nullable Reservation memory;
    /** Whether its caller reads it as a stream, and so for however long. It ends when the caller sets a timeout of its own. */
    boolean asStream;
    /** How often its download has failed although the bucket seemed to work. */
    int downloadFailures;

    @Nullable
    SpooledPayload spooled;

    /** Whether its listener has yet to start, behind one that is running in its lane. */
    boolean awaitsTurn;

    boolean listened;

    boolean hasSlot;
    boolean inListener;

    /** The data of the parts that are held here, by index. It is set when stitching begins, and read without the lock. */
    private volatile Map<Integer, PartData> heldParts = Map.of();

    /** Whether it is to be stitched on disk. It is set and read likewise. */
    private volatile boolean onDisk;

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

    public boolean hasObject() {
        return payload != null && payload.info.object() != null;
    }

    public boolean isOnDisk() {
        return onDisk;
    }

    /** Returns when its first chunk arrived here. */
    public Instant since() {
        return payload == null ? lease().receivedAt : payload.progress.since();
    }

    void startStitching(boolean stream, boolean disk) {
        asStream = stream;
        onDisk = disk;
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

    /** Tells whether another is the redelivery of a message that was ahead of this one. */
    boolean follows(Delivery other) {
        return follows.contains(other.lease().messageId);
    }

    boolean isComplete() {
        return payload == null || payload.isComplete();
    }

    /** Tells whether a listener is reading it as a stream, or is about to, for which its lease is renewed. */
    boolean isKeptHidden() {
        return asStream && (inListener || awaitsTurn) && state == State.WITH_CALLER && !lease().isLost();
    }

    /** Tells whether a caller has it and its lease may be over by then. */
    boolean mayBeVisibleBy(Instant time) {
        return (!isKeptHidden() && deadline.isBefore(time)) || askedDeadline.isBefore(time);
    }

    /** Frees its heap or its disk. A file is only handed over, since closing one is I/O. */
    void freeMemory(Collection<SpooledPayload> toClose) {
        if (memory != null) {
            memory.close();
            memory = null;
        }
        if (spooled != null) {
            toClose.add(spooled);
            spooled = null;
        }
    }
}
