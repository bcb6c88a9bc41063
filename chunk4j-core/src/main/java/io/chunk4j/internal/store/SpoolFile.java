package io.chunk4j.internal.store;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.BulkInput;
import io.chunk4j.internal.compress.Slice;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * A temporary file for one stream's packed bytes, which only this user can read. It goes when it is closed or the process
 * ends, however that happens. One thread appends; after that any may read.
 */
public final class SpoolFile implements AutoCloseable {
    /** The JDK keeps, for each thread, a direct buffer as large as its largest transfer. */
    private static final int STEP = 256 << 10;

    private final FileChannel channel;
    private long length;

    public SpoolFile(Path directory) {
        try {
            channel = FileChannel.open(
                    Files.createTempFile(Files.createDirectories(directory), "chunk4j-stream-", ""),
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    public void append(byte[] bytes, int offset, int count) {
        try {
            for (int done = 0; done < count; ) {
                done += channel.write(
                        ByteBuffer.wrap(bytes, offset + done, Math.min(STEP, count - done)), length + done);
            }
            length += count;
        } catch (IOException e) {
            throw failure(e);
        }
    }

    public Slice read(long from, int count) {
        byte[] bytes = new byte[count];
        try {
            if (open(from).readNBytes(bytes, 0, count) != count) {
                throw new EOFException("it is shorter than what was written");
            }
            return Slice.of(bytes);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Returns a stream from a position on. Closing it leaves the file open. */
    public InputStream open(long from) {
        return new BulkInput() {
            private long position = from;

            @Override
            protected int readSome(byte[] into, int offset, int count) throws IOException {
                int read = channel.read(ByteBuffer.wrap(into, offset, Math.min(STEP, count)), position);
                position += Math.max(0, read);
                return read;
            }
        };
    }

    private static ChunkException failure(IOException cause) {
        return new ChunkException(
                "Could not keep a stream in a temporary file. Check chunk4j.stitch.spill-directory: " + cause, cause);
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            System.getLogger(SpoolFile.class.getName())
                    .log(Level.WARNING, "Could not remove a stream's temporary file", e);
        }
    }
}
