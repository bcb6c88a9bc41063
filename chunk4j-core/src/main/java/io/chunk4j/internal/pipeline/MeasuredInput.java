package io.chunk4j.internal.pipeline;

import io.chunk4j.internal.BulkInput;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.LongConsumer;
import java.util.zip.CRC32C;

/** Counts and checksums what is read through it. */
final class MeasuredInput extends BulkInput {
    private final InputStream in;
    private final LongConsumer check;
    private final CRC32C crc = new CRC32C();
    private long size;

    /** The check is given the size so far, and ends the reading by throwing. */
    MeasuredInput(InputStream in, LongConsumer check) {
        this.in = in;
        this.check = check;
    }

    @Override
    protected int readSome(byte[] into, int offset, int length) throws IOException {
        int count = in.read(into, offset, length);
        if (count > 0) {
            size += count;
            check.accept(size);
            crc.update(into, offset, count);
        }
        return count;
    }

    long size() {
        return size;
    }

    int checksum() {
        return (int) crc.getValue();
    }
}
