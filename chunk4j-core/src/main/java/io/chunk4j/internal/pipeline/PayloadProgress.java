package io.chunk4j.internal.pipeline;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.DropCause;
import io.chunk4j.internal.MissingIndexes;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.Pending;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.wire.Envelope;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Which chunks of one payload have arrived, and whether the next agrees with them. Any thread may call it; its monitor
 * guards its state, and it calls nothing while it holds that.
 */
public final class PayloadProgress {

    private final DestinationId from;
    private final Manifest payload;
    private final Instant since;
    /** The bytes that this instance holds, by index; 0 for a chunk in a shared store. */
    private final Map<Integer, Integer> chunks = new HashMap<>();

    private Instant lastChunk;
    private long heldBytes;

    public PayloadProgress(DestinationId from, Manifest payload, Instant since) {
        this.from = from;
        this.payload = payload;
        this.since = since;
        this.lastChunk = since;
    }

    /** Throws {@link CorruptChunkException} if a chunk describes its payload otherwise than the first one did. */
    public void requireAgreement(Envelope chunk) {
        if (!chunk.manifest().equals(payload)) {
            throw new CorruptChunkException(chunk + " contradicts its payload's other chunks: it says "
                    + chunk.manifest() + ", and they say " + payload);
        }
    }

    /**
     * Notes a chunk whose data this instance holds, and tells whether it is new.
     *
     * @throws CorruptChunkException if it contradicts the earlier ones, or has more data than is still missing
     */
    public synchronized boolean add(Envelope chunk, Instant now) {
        requireAgreement(chunk);
        return add(chunk.index(), chunk.dataSize(), now);
    }

    /** Does the same for a chunk that is known to agree. */
    public synchronized boolean add(int index, int bytes, Instant now) {
        boolean isNew = !chunks.containsKey(index);
        if (isNew) {
            if (heldBytes + bytes > payload.packedSize()) {
                throw new CorruptChunkException("The chunks of payload " + payload.id()
                        + " have more than the declared " + payload.packedSize() + " bytes");
            }
            chunks.put(index, bytes);
            heldBytes += bytes;
        }
        lastChunk = now;
        return isNew;
    }

    /** Notes that a chunk has gone back to the broker. */
    public synchronized void remove(int index) {
        Integer bytes = chunks.remove(index);
        heldBytes -= bytes == null ? 0 : bytes;
    }

    /** Returns how many chunks have yet to arrive. */
    public synchronized int missingCount() {
        return payload.count() - chunks.size();
    }

    /** Notes the chunks that a shared store has, from whichever instance. */
    public synchronized void addStored(Collection<Integer> stored, Instant now) {
        for (int index : stored) {
            if (index >= 0 && index < payload.count() && chunks.putIfAbsent(index, 0) == null) {
                lastChunk = now;
            }
        }
    }

    public synchronized boolean isComplete() {
        return missingCount() == 0;
    }

    public synchronized List<Integer> missing() {
        return MissingIndexes.of(payload.count(), chunks.keySet());
    }

    /** Returns when a chunk last arrived. */
    public synchronized Instant lastChunk() {
        return lastChunk;
    }

    public synchronized Pending snapshot() {
        return new Pending(from, payload, since, missing(), heldBytes);
    }

    /** Returns the report that the payload goes back to the broker unfinished. */
    public TransportEvent.GivenUp givenUp(DropCause cause) {
        return new TransportEvent.GivenUp(from, payload.id(), cause, missing());
    }

    public Manifest payload() {
        return payload;
    }

    /** Returns when the first chunk arrived here. */
    public Instant since() {
        return since;
    }
}
