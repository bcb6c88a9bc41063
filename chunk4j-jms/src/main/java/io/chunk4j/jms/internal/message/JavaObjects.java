package io.chunk4j.jms.internal.message;

import io.chunk4j.jms.internal.provider.Failures;
import io.chunk4j.jms.internal.provider.ProxyHandler;
import jakarta.jms.JMSException;
import jakarta.jms.MessageFormatException;
import jakarta.jms.ObjectMessage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InvalidClassException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.ObjectStreamException;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ConfigurableObjectInputStream;
import org.springframework.util.ClassUtils;

/** Serializes the body of an object message, and deserializes it under the provider's rules on trusted classes. */
final class JavaObjects {

    /** A message that has its object's serialized form at hand. */
    interface Serialized {
        /** Returns null if it does not have it after all. */
        byte @Nullable [] serializedBody();
    }

    private JavaObjects() {}

    static byte[] serialize(@Nullable Object object) throws JMSException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(object);
        } catch (IOException e) {
            throw Failures.linked(new MessageFormatException("The object cannot be serialized: " + e), e);
        }
        return bytes.toByteArray();
    }

    static byte[] serializedBodyOf(ObjectMessage message) throws JMSException {
        Serialized known = ProxyHandler.behind(message, Serialized.class);
        byte[] body = known == null ? null : known.serializedBody();
        return body == null ? serialize(message.getObject()) : body;
    }

    /** Returns 0 for a message that is only passed on, with an object that this application may not or cannot read. */
    static long sizeOf(ObjectMessage message) {
        try {
            return serializedBodyOf(message).length;
        } catch (JMSException e) {
            return 0;
        }
    }

    /**
     * Deserializes a payload. JMS cannot hand bytes to a provider, or ask for its rules. So each class in the stream is
     * first written, as a {@code Class} with no instance, into a message that the provider delivered, and read back.
     *
     * @param judge a received message, whose body is overwritten
     */
    @SuppressWarnings("BanSerializableRead") // The provider judges every class.
    static @Nullable Serializable deserialize(byte[] payload, ObjectMessage judge) throws JMSException {
        try (ObjectInputStream in = new JudgedStream(payload, judge)) {
            return (Serializable) in.readObject();
        } catch (IOException | ClassNotFoundException e) {
            throw Failures.linked(new MessageFormatException("The stitched object cannot be deserialized: " + e), e);
        }
    }

    private static void requireTrust(ObjectMessage judge, Class<?> type) throws JMSException {
        judge.clearBody();
        judge.setObject(new Question(judge, type));
        // The class comes back only if the provider has really serialized the question and read the result.
        if (!type.equals(judge.getObject())) {
            throw new MessageFormatException("the provider defers serialization, so its rules on trusted classes"
                    + " cannot be applied. Switch that off, or use a message converter");
        }
    }

    /** Is serialized as the class that it asks about. */
    private static final class Question implements Serializable {

        private static final long serialVersionUID = 1L;

        private final transient ObjectMessage judge;
        private final Class<?> type;

        Question(ObjectMessage judge, Class<?> type) {
            this.judge = judge;
            this.type = type;
        }

        private Object writeReplace() throws ObjectStreamException {
            try {
                // ActiveMQ Classic keeps the object beside its bytes, and would return it without reading them.
                judge.clearBody();
                return type;
            } catch (JMSException e) {
                throw refusal(type, e);
            }
        }
    }

    private static InvalidClassException refusal(Class<?> type, JMSException cause) {
        InvalidClassException refusal = new InvalidClassException(type.getName(), cause.getMessage());
        refusal.initCause(cause);
        return refusal;
    }

    private static final class JudgedStream extends ConfigurableObjectInputStream {

        private final ObjectMessage judge;

        JudgedStream(byte[] payload, ObjectMessage judge) throws IOException {
            super(new ByteArrayInputStream(payload), ClassUtils.getDefaultClassLoader());
            this.judge = judge;
        }

        @Override
        protected Class<?> resolveClass(ObjectStreamClass description) throws IOException, ClassNotFoundException {
            return trusted(super.resolveClass(description));
        }

        @Override
        protected Class<?> resolveProxyClass(String[] interfaces) throws IOException, ClassNotFoundException {
            return trusted(super.resolveProxyClass(interfaces));
        }

        private Class<?> trusted(Class<?> type) throws InvalidClassException {
            try {
                requireTrust(judge, type);
                return type;
            } catch (JMSException e) {
                throw refusal(type, e);
            }
        }
    }
}
