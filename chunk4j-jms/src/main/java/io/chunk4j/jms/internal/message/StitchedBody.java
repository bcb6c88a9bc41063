package io.chunk4j.jms.internal.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.pipeline.SpooledPayload;
import io.chunk4j.internal.pipeline.Unpacker;
import io.chunk4j.jms.internal.provider.Failures;
import io.chunk4j.jms.internal.provider.ProxyHandler;
import jakarta.jms.JMSException;
import jakarta.jms.MapMessage;
import jakarta.jms.Message;
import jakarta.jms.MessageEOFException;
import jakarta.jms.MessageFormatException;
import jakarta.jms.MessageNotWriteableException;
import jakarta.jms.ObjectMessage;
import jakarta.jms.StreamMessage;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/**
 * The body of a stitched message, read-only until it is cleared. Text, bytes and objects are read straight from the
 * payload, which saves copying them into a provider's message. Maps and streams use one for its type conversions.
 */
final class StitchedBody {

    private final BodyKind kind;
    private final Message chunk;
    private final Message providers;
    private @Nullable String text;
    private byte @Nullable [] bytes;
    private ByteArrayInputStream unread = new ByteArrayInputStream(new byte[0]);
    private boolean cleared;
    private @Nullable SpooledPayload spooled;

    /**
     * Creates the body.
     *
     * @param empty a new message of the kind
     */
    StitchedBody(BodyKind kind, byte[] payload, Message chunk, Message empty) throws JMSException {
        this(kind, chunk, empty);
        fill(payload);
    }

    /** Creates a body that is on disk, and comes onto the heap only if it is read other than by {@link #open}. */
    StitchedBody(BodyKind kind, SpooledPayload payload, Message chunk, Message empty) {
        this(kind, chunk, empty);
        this.spooled = payload;
    }

    private StitchedBody(BodyKind kind, Message chunk, Message empty) {
        this.kind = kind;
        this.chunk = chunk;
        this.providers = empty;
    }

    private void fill(byte[] payload) throws JMSException {
        switch (kind) {
            case TEXT -> text = new String(payload, UTF_8);
            case MAP -> TypedValues.fill((MapMessage) providers, payload);
            case STREAM -> TypedValues.fill((StreamMessage) providers, payload);
            case BYTES, OBJECT -> {
                bytes = payload;
                unread = new ByteArrayInputStream(payload);
            }
            case NONE, NO_TEXT -> {}
        }
    }

    /** Returns the body as a stream if it is on disk, and otherwise null. */
    @Nullable
    InputStream open() throws IOException {
        return spooled == null ? null : spooled.open();
    }

    /** Removes a body that is on disk. */
    void close() {
        if (spooled != null) {
            spooled.close();
        }
    }

    private void load() throws JMSException {
        if (spooled != null) {
            SpooledPayload payload = spooled;
            try {
                Unpacker.requireHeap(payload.manifest());
                byte[] whole = new byte[(int) payload.manifest().size()];
                payload.open().readNBytes(whole, 0, whole.length);
                fill(whole);
                payload.close();
                spooled = null;
            } catch (IOException | ChunkException e) {
                throw Failures.of(String.valueOf(e.getMessage()), e);
            }
        }
    }

    /** Returns the payload of a bytes or object message, until it is cleared. */
    byte @Nullable [] bytes() {
        return bytes;
    }

    @Nullable
    Object handle(Method method, Object[] arguments) throws Throwable {
        String name = method.getName();
        if (spooled != null && name.equals("reset")) {
            // Spring resets every bytes message once its converter has seen it.
            return null;
        }
        load();
        if (name.equals("clearBody")) {
            cleared = true;
            text = null;
            bytes = null;
            unread = new ByteArrayInputStream(new byte[0]);
        } else if (!cleared && (name.startsWith("set") || name.startsWith("write"))) {
            throw new MessageNotWriteableException("The body of a received message is read-only until it is cleared");
        }
        if (text == null && bytes == null) {
            return ProxyHandler.pass(providers, method, arguments);
        }
        return switch (name) {
            case "getText", "getObject" -> whole();
            case "getBody" -> wholeAs((Class<?>) arguments[0]);
            case "isBodyAssignableTo" -> isAssignableTo((Class<?>) arguments[0]);
            case "getBodyLength" -> (long) requireNonNull(bytes).length;
            case "readBytes" -> readBytes(arguments);
            case "reset" -> {
                unread = new ByteArrayInputStream(requireNonNull(bytes));
                yield null;
            }
            default -> readValue(name);
        };
    }

    /** Writes a bytes message's body to a stream, and closes that, as Artemis does. */
    void writeTo(OutputStream stream) throws JMSException {
        load();
        if (kind != BodyKind.BYTES || bytes == null) {
            throw new jakarta.jms.IllegalStateException(
                    "Only the body of a received bytes message can be written to a stream");
        }
        try (stream) {
            stream.write(bytes);
        } catch (IOException e) {
            throw Failures.of("Could not write the body to the stream: " + e, e);
        }
    }

    private @Nullable Object whole() throws JMSException {
        if (bytes == null) {
            return text;
        }
        return kind == BodyKind.OBJECT ? JavaObjects.deserialize(bytes, (ObjectMessage) chunk) : bytes.clone();
    }

    private @Nullable Object wholeAs(Class<?> type) throws JMSException {
        Object whole = whole();
        if (whole != null && !type.isInstance(whole)) {
            throw new MessageFormatException(
                    "The body of this " + kind.wireName() + " message is no " + type.getName());
        }
        return whole;
    }

    private boolean isAssignableTo(Class<?> type) throws JMSException {
        try {
            wholeAs(type);
            return true;
        } catch (MessageFormatException e) {
            return false;
        }
    }

    private int readBytes(Object[] arguments) {
        byte[] into = (byte[]) arguments[0];
        return unread.read(into, 0, arguments.length > 1 ? (Integer) arguments[1] : into.length);
    }

    private Object readValue(String method) throws JMSException {
        DataInputStream in = new DataInputStream(unread);
        unread.mark(0);
        try {
            return switch (method) {
                case "readBoolean" -> in.readBoolean();
                case "readByte" -> in.readByte();
                case "readUnsignedByte" -> in.readUnsignedByte();
                case "readShort" -> in.readShort();
                case "readUnsignedShort" -> in.readUnsignedShort();
                case "readChar" -> in.readChar();
                case "readInt" -> in.readInt();
                case "readLong" -> in.readLong();
                case "readFloat" -> in.readFloat();
                case "readDouble" -> in.readDouble();
                case "readUTF" -> in.readUTF();
                default -> throw new UnsupportedOperationException(method + " on a stitched message");
            };
        } catch (IOException e) {
            unread.reset();
            throw Failures.linked(
                    e instanceof EOFException
                            ? new MessageEOFException("The body ends before the value does")
                            : new MessageFormatException("The body does not hold such a value here"),
                    e);
        }
    }
}
