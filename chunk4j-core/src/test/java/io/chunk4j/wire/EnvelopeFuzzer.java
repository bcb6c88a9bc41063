package io.chunk4j.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.testing.Pipeline;
import java.util.List;
import java.util.function.Supplier;

/**
 * Jazzer's target for both forms of an envelope. Any input must give a verified payload or a {@link ChunkException}.
 * Each is also tried with its checksums repaired, since a fuzzer would otherwise never get past them.
 */
public final class EnvelopeFuzzer {

    static final int MAX_PAYLOAD_SIZE = 1 << 16;

    private static final Pipeline PIPELINE = new Pipeline();

    private EnvelopeFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        String text = new String(input, UTF_8);
        Envelope.isEnvelope(text);
        attempt(() -> Envelope.fromText(text));
        attempt(() -> Envelope.fromText(Forgeries.repaired(text)));
        attempt(() -> Envelope.fromBytes(input));
        attempt(() -> Envelope.fromBytes(Forgeries.repaired(input)));
    }

    private static void attempt(Supplier<Envelope> parser) {
        Envelope envelope;
        try {
            envelope = parser.get();
        } catch (CorruptChunkException refused) {
            return;
        }
        String text = envelope.toText();
        require(Envelope.isEnvelope(text), "The text form is not recognised");
        require(Envelope.fromText(text).equals(envelope), "The text form does not read back");
        require(Envelope.fromBytes(envelope.toBytes()).equals(envelope), "The binary form does not read back");
        unpack(envelope);
        assemble(envelope.payload(), List.of(envelope));
    }

    /** Takes an envelope through both ways of unpacking. Each may refuse it, and otherwise gives what it declares. */
    private static void unpack(Envelope envelope) {
        Manifest payload = envelope.manifest();
        if (payload.size() <= MAX_PAYLOAD_SIZE && payload.count() == 1 && envelope.isHead()) {
            try {
                byte[] streamed = PIPELINE.onDisk(List.of(envelope));
                require(
                        streamed.length == payload.size()
                                && (!payload.hasChecksum() || Forgeries.crc(streamed) == payload.checksum()),
                        "The stream is not as declared");
            } catch (CorruptChunkException refused) {
                require(refused.getMessage() != null, "The error has no message");
            }
            try {
                require(
                        PIPELINE.onHeap(List.of(envelope)).length == payload.size(),
                        "The payload has another size than declared");
            } catch (CorruptChunkException refused) {
                require(refused.getMessage() != null, "The error has no message");
            }
        }
    }

    /** Gives the chunks to the collecting way of stitching, in their order, as often as the count asks. */
    static void assemble(PayloadInfo payload, List<Envelope> chunks) {
        if (payload.size() > MAX_PAYLOAD_SIZE) {
            return;
        }
        try {
            requireDeclared(payload, EnvelopeStitcher.assemble(payload, index -> chunks.get(index % chunks.size())));
        } catch (CorruptChunkException refused) {
            require(refused.getMessage().contains(payload.id().toString()), "The error does not name the payload");
        }
    }

    static void requireDeclared(PayloadInfo payload, byte[] bytes) {
        require(bytes.length == payload.size(), "The payload has another size than declared");
        require(Forgeries.crc(bytes) == payload.checksum(), "The payload has another checksum than declared");
    }

    static void require(boolean condition, String failure) {
        if (!condition) {
            throw new AssertionError(failure);
        }
    }
}
