package io.chunk4j.jms.internal.provider;

import jakarta.jms.JMSException;

/** Makes the exceptions that JMS callers expect. */
public final class Failures {

    private Failures() {}

    public static JMSException of(String message, Exception cause) {
        return linked(new JMSException(message), cause);
    }

    public static <T extends JMSException> T linked(T exception, Exception cause) {
        exception.setLinkedException(cause);
        exception.initCause(cause);
        return exception;
    }
}
