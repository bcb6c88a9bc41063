package io.chunk4j.spring.internal.jms;

import io.chunk4j.internal.MissingIndexes;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.Pending;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.PayloadInfo;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** How far one payload has arrived at this instance. Thread-safe. */
final class Progress {

    private final DestinationId destinationId;
    private final PayloadInfo payload;
    private final Instant since;
    private final Set<Integer> indexes = new HashSet<>();
    private Instant lastChunk;
    private final boolean holdsChunks;
    private long heldBytes;

    Progress(DestinationId destinationId, PayloadInfo payload, Instant since, boolean holdsChunks) {
        this.holdsChunks = holdsChunks;
        this.destinationId = destinationId;
        this.payload = payload;
        this.since = since;
        this.lastChunk = since;
    }

    /** Notes a chunk, and tells whether it is new. */
    synchronized boolean add(Envelope chunk, Instant now) {
        lastChunk = now;
        boolean added = indexes.add(chunk.index());
        heldBytes += added && holdsChunks ? chunk.dataSize() : 0;
        return added;
    }

    synchronized void addStored(Set<Integer> stored, Instant now) {
        if (indexes.addAll(stored)) {
            lastChunk = now;
        }
    }

    synchronized List<Integer> missing() {
        return MissingIndexes.of(payload.count(), indexes);
    }

    synchronized Instant lastChunk() {
        return lastChunk;
    }

    synchronized Pending snapshot() {
        return new Pending(destinationId, payload, since, missing(), heldBytes);
    }

    PayloadInfo payload() {
        return payload;
    }

    Instant since() {
        return since;
    }
}
