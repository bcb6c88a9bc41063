package io.chunk4j.jms.internal.session;

import jakarta.jms.JMSException;
import jakarta.jms.Session;
import org.springframework.jms.connection.ConnectionFactoryUtils;

/**
 * What the producers and consumers of one wrapped session know of it.
 *
 * @param target the session that was wrapped, which may be a cache's
 */
public record SessionState(Session target, UnitOfWork work, ConnectionState connection) {

    public static SessionState of(Session target, int callersMode, ConnectionState connection) throws JMSException {
        Session own = ConnectionFactoryUtils.getTargetSession(target);
        AcknowledgeMode mode = AcknowledgeMode.of(callersMode, own.getTransacted(), own.getAcknowledgeMode());
        return new SessionState(target, new UnitOfWork(own, mode), connection);
    }

    /** Returns the provider's session, since a caching one would keep every payload's consumer open for ever. */
    public Session uncached() {
        return ConnectionFactoryUtils.getTargetSession(target);
    }

    public JmsServices services() {
        return connection.services();
    }
}
