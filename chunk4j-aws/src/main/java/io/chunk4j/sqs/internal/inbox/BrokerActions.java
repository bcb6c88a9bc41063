package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.format.ObjectRef;
import io.chunk4j.internal.pipeline.SpooledPayload;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.sqs.internal.format.Note;
import io.chunk4j.sqs.internal.format.Trail;
import io.chunk4j.store.PayloadKey;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** What one decision asks to have done, once the lock under which it was made is released. */
public final class BrokerActions {

    /**
     * A part to send again. Its messages are deleted once SQS has the copy, and the inbox is told the outcome.
     *
     * @param needsTrail whether it must stay if the trail does not fit, since nothing else would end its travels
     */
    public record Resend(Part part, PartData data, Trail trail, boolean needsTrail) {}

    /** Messages that are no longer needed. */
    public final List<Lease> delete = new ArrayList<>();

    /** Messages to make visible again now, in order. */
    public final List<Lease> release = new ArrayList<>();

    /** Messages to make visible again after so many seconds, in order. */
    public final Map<Lease, Integer> releaseLater = new LinkedHashMap<>();

    /** Messages to keep hidden for so many more seconds. */
    public final Map<Lease, Integer> renew = new LinkedHashMap<>();

    /** To be completed when SQS has answered the renewals. */
    public final CompletableFuture<Boolean> renewalAnswered = new CompletableFuture<>();

    public final List<Resend> resend = new ArrayList<>();

    /** Notes to send, each in a request of its own so that different instances get them. */
    public final List<Note> notes = new ArrayList<>();

    /** Finished payloads that another instance still asks for, because it has a second copy of their head. */
    public final Set<UUID> cancel = new LinkedHashSet<>();

    /** Data to remove from the local store. That comes first, since it makes the room for {@link #keep}. */
    public final List<PartData> discard = new ArrayList<>();

    /** Data to put in the local store, with the part to report if that fails. */
    public final Map<PartData, Part> keep = new LinkedHashMap<>();

    /** Payloads whose late chunks are to be recognised. */
    public final List<PayloadKey> markFinished = new ArrayList<>();

    /** Payloads to finish in the durable store. */
    public final List<PayloadKey> finishInStore = new ArrayList<>();

    /** Objects whose messages are deleted. */
    public final List<ObjectRef> deleteObjects = new ArrayList<>();

    /** Streams on disk that no listener reads any more. */
    public final List<SpooledPayload> close = new ArrayList<>();

    public final List<TransportEvent> reports = new ArrayList<>();
    public final List<String> warnings = new ArrayList<>();

    /** Whether there are parts to write to the durable store, or to look for there. */
    public boolean syncStore;

    /** Whether a payload has waited so long for heap that it is worth looking for some that is no longer in use. */
    public boolean reclaimHeap;

    /** The lanes that have messages in {@link #releaseLater}. */
    final Set<String> delayedLanes = new HashSet<>();
}
