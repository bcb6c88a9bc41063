package io.chunk4j.wire;

import java.io.ByteArrayInputStream;
import java.io.InputStream;

/** A stream that returns one byte for each read, as a socket may. */
final class TricklingStream extends InputStream {

    private final ByteArrayInputStream source;

    TricklingStream(byte[] bytes) {
        source = new ByteArrayInputStream(bytes);
    }

    @Override
    public int read() {
        return source.read();
    }

    @Override
    public int read(byte[] target, int offset, int length) {
        return source.read(target, offset, Math.min(1, length));
    }
}
