package io.chunk4j.internal.pipeline;

import java.io.OutputStream;

/** Takes a payload's packed bytes as they are made, and counts them. Closing it does nothing, so a cipher may. */
final class Sink extends OutputStream {
    /** Where the bytes go. */
    interface Target {
        void write(byte[] bytes, int offset, int length);
    }

    private final Target target;
    private long length;

    Sink(Target target) {
        this.target = target;
    }

    long length() {
        return length;
    }

    @Override
    public void write(int value) {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int count) {
        target.write(bytes, offset, count);
        length += count;
    }
}
