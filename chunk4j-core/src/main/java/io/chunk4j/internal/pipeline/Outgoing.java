package io.chunk4j.internal.pipeline;

import io.chunk4j.internal.format.Manifest;
import io.chunk4j.wire.Envelope;
import java.util.List;
import java.util.stream.IntStream;

/** A payload that is packed, and whose object, if it has one, is in the bucket. It must be closed once its chunks are sent. */
public final class Outgoing implements AutoCloseable {
    private final Manifest manifest;
    private final List<Long> ends;
    private final PackedBytes data;

    Outgoing(Manifest manifest, List<Long> ends, PackedBytes data) {
        this.manifest = manifest;
        this.ends = ends;
        this.data = data;
    }

    public Manifest manifest() {
        return manifest;
    }

    /** Returns a chunk, of which 0 is the head. A stream's is read from disk at each call. */
    public Envelope chunk(int index) {
        return Envelope.of(manifest, index, data.read(ends.get(index) - length(index), length(index)));
    }

    /** Returns the most bytes of data in one chunk. */
    public int longestChunk() {
        return IntStream.range(0, ends.size()).map(this::length).max().orElseThrow();
    }

    /** Tells whether its chunks hold the payload's own text, which a request may have to escape. */
    public boolean mayBeText() {
        return manifest.version() == 1 && !manifest.compressed();
    }

    private int length(int index) {
        return (int) (ends.get(index) - (index == 0 ? 0 : ends.get(index - 1)));
    }

    @Override
    public void close() {
        data.close();
    }
}
