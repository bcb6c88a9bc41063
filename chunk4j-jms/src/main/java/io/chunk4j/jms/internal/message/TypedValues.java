package io.chunk4j.jms.internal.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.pipeline.Packer;
import jakarta.jms.JMSException;
import jakarta.jms.MapMessage;
import jakarta.jms.MessageEOFException;
import jakarta.jms.MessageFormatException;
import jakarta.jms.StreamMessage;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Enumeration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The payload of a map or stream message: a list of values, each a type letter and its big-endian bytes. */
final class TypedValues {

    private TypedValues() {}

    /** Returns names and values in turn, in the order of the names. */
    static List<@Nullable Object> of(MapMessage message) throws JMSException {
        Set<String> names = new TreeSet<>();
        for (Enumeration<?> all = message.getMapNames(); all.hasMoreElements(); ) {
            names.add((String) all.nextElement());
        }
        List<@Nullable Object> values = new ArrayList<>();
        for (String name : names) {
            values.add(name);
            values.add(message.getObject(name));
        }
        return values;
    }

    static List<@Nullable Object> of(StreamMessage message) throws JMSException {
        List<@Nullable Object> values = new ArrayList<>();
        message.reset();
        try {
            while (true) {
                values.add(message.readObject());
            }
        } catch (MessageEOFException end) {
            message.reset();
            return values;
        }
    }

    static byte[] encode(List<@Nullable Object> values) throws JMSException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            for (Object value : values) {
                write(out, value);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    static void fill(MapMessage message, byte[] payload) throws JMSException {
        for (ByteBuffer in = ByteBuffer.wrap(payload); in.hasRemaining(); ) {
            if (!(read(in) instanceof String name) || name.isEmpty()) {
                throw new CorruptChunkException("A map message's payload has an entry without a name");
            }
            message.setObject(name, read(in));
        }
    }

    static void fill(StreamMessage message, byte[] payload) throws JMSException {
        for (ByteBuffer in = ByteBuffer.wrap(payload); in.hasRemaining(); ) {
            message.writeObject(read(in));
        }
        message.reset();
    }

    private static void write(DataOutputStream out, @Nullable Object value) throws IOException, JMSException {
        if (value == null) {
            out.write('N');
        } else if (value instanceof Boolean truth) {
            writeNumber(out, 'Z', truth ? 1 : 0, 1);
        } else if (value instanceof Byte number) {
            writeNumber(out, 'B', number, Byte.BYTES);
        } else if (value instanceof Short number) {
            writeNumber(out, 'S', number, Short.BYTES);
        } else if (value instanceof Character character) {
            writeNumber(out, 'C', character, Character.BYTES);
        } else if (value instanceof Integer number) {
            writeNumber(out, 'I', number, Integer.BYTES);
        } else if (value instanceof Long number) {
            writeNumber(out, 'J', number, Long.BYTES);
        } else if (value instanceof Float number) {
            writeNumber(out, 'F', Float.floatToRawIntBits(number), Float.BYTES);
        } else if (value instanceof Double number) {
            writeNumber(out, 'D', Double.doubleToRawLongBits(number), Double.BYTES);
        } else if (value instanceof String text) {
            writeArray(out, 'T', Packer.utf8(text));
        } else if (value instanceof byte[] bytes) {
            writeArray(out, 'A', bytes);
        } else {
            throw new MessageFormatException("A map or stream message holds a "
                    + value.getClass().getName()
                    + ", which is not one of the standard JMS types and cannot be chopped or encrypted");
        }
    }

    private static void writeNumber(DataOutputStream out, char type, long bits, int size) throws IOException {
        out.write(type);
        for (int shift = (size - 1) * Byte.SIZE; shift >= 0; shift -= Byte.SIZE) {
            out.write((int) (bits >> shift));
        }
    }

    private static void writeArray(DataOutputStream out, char type, byte[] bytes) throws IOException {
        writeNumber(out, type, bytes.length, Integer.BYTES);
        out.write(bytes);
    }

    private static @Nullable Object read(ByteBuffer in) {
        try {
            int type = in.get();
            return switch (type) {
                case 'N' -> null;
                case 'Z' -> in.get() != 0;
                case 'B' -> in.get();
                case 'S' -> in.getShort();
                case 'C' -> in.getChar();
                case 'I' -> in.getInt();
                case 'J' -> in.getLong();
                case 'F' -> in.getFloat();
                case 'D' -> in.getDouble();
                case 'T' -> new String(readArray(in), UTF_8);
                case 'A' -> readArray(in);
                default ->
                    throw new CorruptChunkException(
                            "A map or stream message's payload has a value of unknown type at byte "
                                    + (in.position() - 1));
            };
        } catch (BufferUnderflowException e) {
            throw new CorruptChunkException("A map or stream message's payload ends inside a value", e);
        }
    }

    private static byte[] readArray(ByteBuffer in) {
        int length = in.getInt();
        if (length < 0 || length > in.remaining()) {
            throw new BufferUnderflowException();
        }
        byte[] bytes = new byte[length];
        in.get(bytes);
        return bytes;
    }
}
