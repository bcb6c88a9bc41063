package io.chunk4j.internal.pipeline;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.Reporter;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeStitcher;
import io.chunk4j.wire.PayloadInfo;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.function.IntFunction;

/**
 * The way in, for every transport: accepts chunks, and then joins, inflates and verifies a payload. {@link
 * PayloadProgress} follows it in between. It has no state of its own. Its callers hold no lock, since it reports.
 */
public final class Unpacker {

    /** Turns a verified payload into what the transport's callers receive. */
    public interface Decoder<T, E extends Exception> {

        /** Throws {@link CorruptChunkException} if the bytes cannot be such a message. */
        T decode(byte[] payload) throws E;
    }

    private final Reporter reporter;
    private final Clock clock;

    public Unpacker(Reporter reporter, Clock clock) {
        this.reporter = reporter;
        this.clock = clock;
    }

    /** Returns the bytes to reserve before {@link #unpack}: the payload, and its packed form or its chunks beside it. */
    public static long heapFor(PayloadInfo payload) {
        return (long) payload.size() + payload.packedSize();
    }

    /**
     * Reports a chunk that has arrived in a body of {@code wireBytes}.
     *
     * @throws PayloadTooLargeException if its payload may not be stitched here, or cannot be
     */
    public void accept(DestinationId from, Policy policy, Envelope chunk, long wireBytes) {
        PayloadInfo payload = chunk.payload();
        requireAtMost(payload, policy.maxPayloadSize(), "chunk4j.max-payload-size");
        // Stitching, decoding and converting each need a copy.
        requireAtMost(
                payload,
                Runtime.getRuntime().maxMemory() / 3,
                "the heap (-Xmx), of which one payload may take a third");
        reporter.report(new TransportEvent.ChunkReceived(from, payload, chunk.index(), wireBytes));
    }

    /**
     * Returns the whole message, and reports it.
     *
     * @param chunks is asked for each index once, in order
     * @param since when the first chunk arrived here
     * @throws CorruptChunkException if the chunks do not give the declared payload
     */
    public <T, E extends Exception> T unpack(
            DestinationId from, PayloadInfo payload, IntFunction<Envelope> chunks, Instant since, Decoder<T, E> decoder)
            throws E {
        T whole = decoder.decode(EnvelopeStitcher.assemble(payload, chunks));
        reporter.report(new TransportEvent.Stitched(from, payload, Duration.between(since, clock.instant())));
        return whole;
    }

    private static void requireAtMost(PayloadInfo payload, long limit, String setting) {
        if (payload.size() > limit) {
            throw new PayloadTooLargeException("Payload " + payload.id(), payload.size(), limit, setting);
        }
    }
}
