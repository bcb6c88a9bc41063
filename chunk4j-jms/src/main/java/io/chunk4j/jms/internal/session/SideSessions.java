package io.chunk4j.jms.internal.session;

import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.Queue;
import jakarta.jms.QueueBrowser;
import jakarta.jms.Session;
import java.lang.System.Logger.Level;
import java.util.Enumeration;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.support.JmsUtils;

/** Work on the sessions that chunk4j opens beside the caller's. */
public final class SideSessions {

    private SideSessions() {}

    /**
     * Returns the first message that a selector finds, without receiving it.
     *
     * @param session must not be transacted, since ActiveMQ Classic commits when a browser closes
     */
    public static @Nullable Message peek(Session session, Queue queue, String selector) throws JMSException {
        try (QueueBrowser browser = session.createBrowser(queue, selector.isEmpty() ? null : selector)) {
            Enumeration<?> messages = browser.getEnumeration();
            return messages.hasMoreElements() ? (Message) messages.nextElement() : null;
        }
    }

    /** A caching session does not roll back what was done on its target, and would pass that on to its next user. */
    public static void rollBackAndClose(Session session) {
        try {
            session.rollback();
        } catch (JMSException e) {
            System.getLogger(SideSessions.class.getName()).log(Level.DEBUG, "Could not roll back a session", e);
        } finally {
            JmsUtils.closeSession(session);
        }
    }
}
