package io.chunk4j.internal.pipeline;

import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.budget.Budget;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.store.SpoolFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A stream's packed bytes on disk, within the budget, until its chunks are sent. The sending thread uses it. */
final class OutgoingSpool implements PackedBytes {
    private static final long STEP = 1 << 20;

    private final SpoolFile file;
    private final Budget disk;
    private final DestinationId to;
    private final List<Budget.Reservation> reservations = new ArrayList<>();
    private long reserved;
    private long length;

    OutgoingSpool(Path directory, Budget disk, DestinationId to) {
        this.file = new SpoolFile(directory);
        this.disk = disk;
        this.to = to;
    }

    void write(byte[] bytes, int offset, int count) {
        length += count;
        if (length > reserved) {
            long more = Math.max(length - reserved, Math.min(STEP, disk.limit() - reserved));
            Budget.Reservation reservation = length > disk.limit() ? null : disk.tryReserve(more);
            if (reservation == null) {
                throw new PayloadTooLargeException(
                        "The stream for " + Texts.quote(to.name()) + ", packed so far and with any others being sent,",
                        disk.used() + length - reserved,
                        disk.limit(),
                        "chunk4j.stitch.max-disk");
            }
            reservations.add(reservation);
            reserved += more;
        }
        file.append(bytes, offset, count);
    }

    @Override
    public Slice read(long from, int count) {
        return file.read(from, count);
    }

    @Override
    public void close() {
        file.close();
        reservations.forEach(Budget.Reservation::close);
    }
}
