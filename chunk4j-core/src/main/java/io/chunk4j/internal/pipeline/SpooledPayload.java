package io.chunk4j.internal.pipeline;

import io.chunk4j.internal.BulkInput;
import io.chunk4j.internal.crypto.Keyring;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.store.SpoolFile;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;

/**
 * A verified payload on disk. It is kept packed, so that it takes little room and no plain text of an encrypted one is written.
 * Any thread may call it. Its monitor guards its streams, and is held during a read, so that none is closed under one.
 */
public final class SpooledPayload implements AutoCloseable {
    private final Manifest manifest;
    private final SpoolFile file;
    private final Keyring keys;
    private final List<InputStream> opened = new ArrayList<>();
    private boolean closed;

    SpooledPayload(Manifest manifest, SpoolFile file, Keyring keys) {
        this.manifest = manifest;
        this.file = file;
        this.keys = keys;
    }

    public Manifest manifest() {
        return manifest;
    }

    /** Returns the payload from its start. The stream fails once this is closed, and needs no closing of its own. */
    public synchronized InputStream open() throws IOException {
        requireOpen();
        InputStream decoded = Decoding.open(manifest, file.open(0), keys);
        opened.add(decoded);
        return new BufferedInputStream(new BulkInput() {
            @Override
            protected int readSome(byte[] into, int offset, int length) throws IOException {
                synchronized (SpooledPayload.this) {
                    requireOpen();
                    return decoded.read(into, offset, length);
                }
            }
        });
    }

    private void requireOpen() throws IOException {
        if (closed) {
            throw new IOException(
                    "The stream of payload " + manifest.id() + " can be read only until its listener ends");
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        for (InputStream stream : opened) {
            try {
                stream.close();
            } catch (IOException e) {
                System.getLogger(SpooledPayload.class.getName()).log(Level.DEBUG, "Could not close a stream", e);
            }
        }
        opened.clear();
        file.close();
    }
}
