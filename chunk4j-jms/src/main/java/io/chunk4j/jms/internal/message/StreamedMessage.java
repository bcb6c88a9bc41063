package io.chunk4j.jms.internal.message;

import io.chunk4j.ChunkException;
import io.chunk4j.jms.internal.provider.ProxyHandler;
import jakarta.jms.BytesMessage;
import jakarta.jms.Message;
import java.io.InputStream;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** A bytes message whose body is a stream, for a wrapped producer to send. Any other fails when it reads the body. */
public final class StreamedMessage extends ProxyHandler {
    private final BytesMessage headers;
    private final InputStream source;

    private StreamedMessage(BytesMessage headers, InputStream source) {
        this.headers = headers;
        this.source = source;
    }

    /** Returns a message with the headers and properties of another. */
    public static BytesMessage of(BytesMessage headers, InputStream source) {
        return new StreamedMessage(headers, source).as(BytesMessage.class);
    }

    /** Returns null for any other message. */
    public static @Nullable InputStream sourceOf(Message message) {
        StreamedMessage handler = behind(message, StreamedMessage.class);
        return handler == null ? null : handler.source;
    }

    @Override
    protected Object target() {
        return headers;
    }

    @Override
    protected @Nullable Object handle(Object proxy, Method method, Object[] arguments) throws Throwable {
        if (method.getDeclaringClass() != Message.class || method.getName().contains("Body")) {
            throw new ChunkException(
                    "The stream was not sent: the connection factory is not one that chunk4j has wrapped");
        }
        return pass(headers, method, arguments);
    }
}
