package io.chunk4j.jms.internal.message;

import static java.util.Objects.requireNonNull;

import io.chunk4j.wire.Envelope;
import jakarta.jms.BytesMessage;
import jakarta.jms.JMSException;
import java.io.IOException;
import java.io.OutputStream;

/** Writes a chunk straight into a bytes message. */
final class BodyStream extends OutputStream {

    private final BytesMessage message;

    private BodyStream(BytesMessage message) {
        this.message = message;
    }

    static BytesMessage write(Envelope chunk, BytesMessage message) throws JMSException {
        try {
            chunk.writeTo(new BodyStream(message));
            return message;
        } catch (IOException e) {
            throw (JMSException) requireNonNull(e.getCause());
        }
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        try {
            message.writeBytes(bytes, offset, length);
        } catch (JMSException e) {
            throw new IOException(e);
        }
    }
}
