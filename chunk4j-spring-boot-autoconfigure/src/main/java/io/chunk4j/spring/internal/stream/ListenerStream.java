package io.chunk4j.spring.internal.stream;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.BulkInput;
import java.io.IOException;
import java.io.InputStream;

/** The stream that a listener gets. Jackson would write any other as {@code {}}, and a handler that passes it on would lose it. */
public final class ListenerStream extends BulkInput {
    private final InputStream payload;

    public ListenerStream(InputStream payload) {
        this.payload = payload;
    }

    @Override
    protected int readSome(byte[] into, int offset, int length) throws IOException {
        return payload.read(into, offset, length);
    }

    @Override
    public int available() throws IOException {
        return payload.available();
    }

    /** Is called by whatever serializes a bean, and always throws. */
    @SuppressWarnings("DoNotCallSuggester")
    public Object getContent() {
        throw new ChunkException(
                "A listener's InputStream cannot be sent as an object. Pass it on with ChunkedTemplate.");
    }
}
