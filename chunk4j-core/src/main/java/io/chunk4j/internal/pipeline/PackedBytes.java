package io.chunk4j.internal.pipeline;

import io.chunk4j.internal.compress.Slice;

/** A payload's packed bytes, on their way into chunks. */
interface PackedBytes extends AutoCloseable {
    PackedBytes NONE = of(Slice.of(new byte[0]));

    Slice read(long from, int length);

    @Override
    void close();

    static PackedBytes of(Slice whole) {
        return new PackedBytes() {
            @Override
            public Slice read(long from, int length) {
                return new Slice(whole.bytes(), whole.offset() + (int) from, length);
            }

            @Override
            public void close() {
                // The heap needs no clean-up.
            }
        };
    }
}
