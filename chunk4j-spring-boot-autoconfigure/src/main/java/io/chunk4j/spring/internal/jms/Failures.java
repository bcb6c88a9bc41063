package io.chunk4j.spring.internal.jms;

import jakarta.jms.JMSException;

/** Makes the exceptions that JMS callers expect. */
final class Failures {

    private Failures() {}

    static JMSException of(String message, Exception cause) {
        return linked(new JMSException(message), cause);
    }

    static <T extends JMSException> T linked(T exception, Exception cause) {
        exception.setLinkedException(cause);
        exception.initCause(cause);
        return exception;
    }
}
