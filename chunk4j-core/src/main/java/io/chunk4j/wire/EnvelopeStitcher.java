package io.chunk4j.wire;

import static java.util.Objects.requireNonNull;

import io.chunk4j.Chunk;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.Stitcher;
import io.chunk4j.internal.Bounded;
import io.chunk4j.internal.Checks;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.IntFunction;

/** Stitches envelopes in memory, and returns each payload once, inflated and verified. Thread-safe. */
public final class EnvelopeStitcher {

    private static final int REMEMBERED_PAYLOADS = 100_000;

    private final Stitcher stitcher;
    private final int maxPayloadSize;
    private final Map<UUID, PayloadInfo> unfinished = new LinkedHashMap<>();

    /**
     * Creates a stitcher.
     *
     * @param stitcher collects the packed data, within its own limits on time, groups and bytes
     * @param maxPayloadSize the largest payload to inflate, in bytes
     */
    public EnvelopeStitcher(Stitcher stitcher, int maxPayloadSize) {
        this.stitcher = requireNonNull(stitcher, "stitcher");
        this.maxPayloadSize = Checks.positive("maxPayloadSize", maxPayloadSize);
    }

    /**
     * Takes an envelope, in any order, and returns the payload if it completes one. Duplicates and cancellations are ignored.
     *
     * @throws CorruptChunkException if it contradicts its payload's other envelopes, or the payload fails its checksum
     * @throws PayloadTooLargeException if it declares a payload over the limit
     */
    public Optional<byte[]> stitch(Envelope envelope) {
        PayloadInfo payload = envelope.payload();
        if (envelope.isCancellation()) {
            return Optional.empty();
        }
        if (payload.size() > maxPayloadSize) {
            throw new PayloadTooLargeException(
                    "Payload " + payload.id(), payload.size(), maxPayloadSize, "maxPayloadSize");
        }
        Assembly.requireAgreement(firstSeen(payload), envelope, envelope.index());
        byte[] data = Arrays.copyOfRange(envelope.buffer, envelope.offset, envelope.offset + envelope.length);
        return stitcher.stitch(new Chunk(payload.id(), envelope.index(), payload.count(), data))
                .map(packed -> {
                    forget(payload);
                    return Assembly.unpack(payload, packed);
                });
    }

    /**
     * Returns a payload whose chunks the caller has collected, asking for each index once, in order. It allocates up to
     * {@code size + packedSize} bytes, so check those against your own limit first.
     *
     * @throws CorruptChunkException if the chunks disagree or do not give the declared payload
     */
    public static byte[] assemble(PayloadInfo payload, IntFunction<Envelope> chunks) {
        return Assembly.assemble(payload, chunks);
    }

    private synchronized PayloadInfo firstSeen(PayloadInfo payload) {
        PayloadInfo first = unfinished.computeIfAbsent(payload.id(), id -> payload);
        Bounded.dropEldest(unfinished.keySet(), REMEMBERED_PAYLOADS);
        return first;
    }

    private synchronized void forget(PayloadInfo payload) {
        unfinished.remove(payload.id());
    }
}
