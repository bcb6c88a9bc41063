package io.chunk4j.wire;

import io.chunk4j.ChunkStitcher;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.Stitcher;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** Jazzer's target for a stream of frames and the stitching of what they hold, as it is and with repaired checksums. */
public final class FrameFuzzer {

    private static final int MAX_FRAME_SIZE = 1024;

    private FrameFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        stitch(input);
        stitch(repaired(input));
    }

    private static void stitch(byte[] stream) throws IOException {
        List<Envelope> envelopes = read(new ByteArrayInputStream(stream));
        EnvelopeFuzzer.require(
                envelopes.equals(read(new TricklingStream(stream))), "Reads of one byte give other envelopes");
        Stitcher limited = new ChunkStitcher.Builder()
                .maxStitchingGroups(2)
                .maxStitchedByteSize(512)
                .maxPendingByteSize(1024)
                .onDropped(group -> EnvelopeFuzzer.require(group.toString().length() < 1000, "The report is unbounded"))
                .build();
        EnvelopeStitcher stitcher = new EnvelopeStitcher(limited, EnvelopeFuzzer.MAX_PAYLOAD_SIZE);
        Set<UUID> returned = new HashSet<>();
        for (Envelope envelope : envelopes) {
            PayloadInfo payload = envelope.payload();
            try {
                stitcher.stitch(envelope).ifPresent(bytes -> {
                    EnvelopeFuzzer.requireDeclared(payload, bytes);
                    EnvelopeFuzzer.require(returned.add(payload.id()), "A payload is returned twice");
                });
            } catch (CorruptChunkException | PayloadTooLargeException refused) {
                EnvelopeFuzzer.require(
                        refused.getMessage().contains(payload.id().toString()), "The error does not name the payload");
            }
        }
        if (!envelopes.isEmpty()) {
            EnvelopeFuzzer.assemble(envelopes.get(0).payload(), envelopes);
        }
    }

    static List<Envelope> read(InputStream in) throws IOException {
        List<Envelope> envelopes = new ArrayList<>();
        try {
            Optional<Envelope> next = Frames.read(in, MAX_FRAME_SIZE);
            while (next.isPresent()) {
                envelopes.add(next.get());
                next = Frames.read(in, MAX_FRAME_SIZE);
            }
            return envelopes;
        } catch (CorruptChunkException | PayloadTooLargeException refused) {
            return envelopes;
        }
    }

    private static byte[] repaired(byte[] stream) {
        ByteBuffer frames = ByteBuffer.wrap(stream.clone());
        while (frames.remaining() >= Integer.BYTES) {
            int size = frames.getInt();
            if (size < 0 || size > frames.remaining()) {
                break;
            }
            frames.put(Forgeries.repaired(Arrays.copyOfRange(stream, frames.position(), frames.position() + size)));
        }
        return frames.array();
    }
}
