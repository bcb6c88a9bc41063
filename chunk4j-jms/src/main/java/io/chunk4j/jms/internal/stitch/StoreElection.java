package io.chunk4j.jms.internal.stitch;

import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import io.chunk4j.wire.EnvelopeStitcher;
import java.util.Arrays;

/**
 * Picks one of several candidates, among consumers that share nothing but a store. The first chunk that is put under a
 * key wins, so each candidate puts its name as a chunk. The same name wins again for as long as the election is kept.
 */
final class StoreElection {

    private StoreElection() {}

    /** Tells whether a candidate has won. Nobody wins an election that has been finished. */
    static boolean wins(ChunkStore store, PayloadKey election, byte[] candidate) {
        Envelope ballot = EnvelopeChopper.forBytes(Integer.MAX_VALUE)
                .withCompression(Compression.NONE)
                .chop(candidate)
                .get(0);
        return switch (store.put(election, ballot)) {
            case STORED -> true;
            case FINISHED -> false;
            case DUPLICATE ->
                store.get(election, 0)
                        .map(first ->
                                Arrays.equals(candidate, EnvelopeStitcher.assemble(first.payload(), index -> first)))
                        .orElseGet(() -> !store.isFinished(election));
        };
    }

    static PayloadKey named(String kind, PayloadKey payload) {
        return new PayloadKey(kind + ":" + payload.destination(), payload.payloadId());
    }
}
