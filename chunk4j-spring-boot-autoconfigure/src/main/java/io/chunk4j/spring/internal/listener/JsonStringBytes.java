package io.chunk4j.spring.internal.listener;

import io.chunk4j.internal.BulkInput;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;

/** Reads the bytes of a JSON string of base64, which is how {@code SqsTemplate} sends an array. */
final class JsonStringBytes extends BulkInput {
    /** A multiple of 4, so that only the last block is padded. */
    private static final int BLOCK = 64 << 10;

    private final InputStream json;
    private long left;
    private InputStream decoded = InputStream.nullInputStream();

    /** The size is that of the string with its quotes, of which the first has been read. */
    JsonStringBytes(InputStream json, long size) {
        this.json = json;
        this.left = size - 2;
    }

    @Override
    protected int readSome(byte[] into, int offset, int length) throws IOException {
        while (decoded.available() == 0 && left > 0) {
            int count = (int) Math.min(BLOCK, left);
            left -= count;
            try {
                decoded = new ByteArrayInputStream(Base64.getDecoder().decode(json.readNBytes(count)));
            } catch (IllegalArgumentException e) {
                throw new IOException("The message is labelled as bytes, and is not a JSON string of base64");
            }
        }
        return decoded.read(into, offset, length);
    }
}
