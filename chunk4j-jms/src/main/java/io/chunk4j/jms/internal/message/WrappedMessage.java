package io.chunk4j.jms.internal.message;

import io.chunk4j.jms.internal.provider.ProxyHandler;
import jakarta.jms.Message;

/** The handler of a proxy that has the same content as the provider's message behind it. */
public interface WrappedMessage {

    Message target();

    /** Returns the provider's own message, to be sent. */
    static Message unwrap(Message message) {
        WrappedMessage handler = ProxyHandler.behind(message, WrappedMessage.class);
        return handler == null ? message : unwrap(handler.target());
    }
}
