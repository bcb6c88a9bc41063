package io.chunk4j.spring.rig;

import io.chunk4j.internal.compress.Slice;
import io.chunk4j.wire.Envelope;
import java.util.Arrays;

/** Changes chunks as somebody would who can write to the broker, and who recomputes their checksums. */
public final class Tampering {
    private Tampering() {}

    public static byte[] data(Envelope chunk) {
        Slice data = chunk.data();
        return Arrays.copyOfRange(data.bytes(), data.offset(), data.offset() + data.length());
    }

    public static Envelope withData(Envelope chunk, byte[] data) {
        return Envelope.of(chunk.manifest(), chunk.index(), Slice.of(data));
    }

    public static Envelope flipped(Envelope chunk) {
        byte[] data = data(chunk);
        data[data.length - 1] ^= 1;
        return withData(chunk, data);
    }
}
