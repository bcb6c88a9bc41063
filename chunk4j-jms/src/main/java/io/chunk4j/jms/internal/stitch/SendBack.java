package io.chunk4j.jms.internal.stitch;

import io.chunk4j.jms.internal.message.ChunkMessages;
import io.chunk4j.jms.internal.session.ConnectionState;
import io.chunk4j.jms.internal.session.JmsDestination;
import io.chunk4j.jms.internal.session.SessionState;
import jakarta.jms.Destination;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageProducer;
import jakarta.jms.Queue;
import jakarta.jms.Session;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Instant;
import java.util.List;

/** Sends copies of received chunks to the back of their queue, so that the originals can be acknowledged. */
final class SendBack {

    private static final Logger LOG = System.getLogger(SendBack.class.getName());

    private SendBack() {}

    /** Sends them in the session that received them. */
    static void send(Session session, JmsDestination queue, List<ReceivedChunk> chunks, Instant now)
            throws JMSException {
        try (MessageProducer producer = session.createProducer(null)) {
            for (ReceivedChunk each : chunks) {
                Message received = each.message();
                long expiration = received.getJMSExpiration();
                producer.send(
                        queueOf(received, queue),
                        ChunkMessages.copy(session, each.chunk(), received),
                        received.getJMSDeliveryMode(),
                        received.getJMSPriority(),
                        expiration == 0 ? 0 : Math.max(1, expiration - now.toEpochMilli()));
            }
        }
    }

    /** Sends them in a transaction of their own, and tells whether that worked: the consumer may have no right to send. */
    static boolean trySend(SessionState receiving, JmsDestination queue, List<ReceivedChunk> chunks) {
        ConnectionState connection = receiving.connection();
        try {
            return queue.destination() instanceof Queue
                    && connection.outsideTransaction(() -> {
                        try (Session session = connection.openSideSession(Session.SESSION_TRANSACTED)) {
                            send(session, queue, chunks, receiving.services().now());
                            session.commit();
                            return true;
                        }
                    });
        } catch (JMSException e) {
            LOG.log(
                    Level.WARNING,
                    "Could not send chunks to the back of " + queue.id() + ", so the messages behind them wait too: "
                            + e);
            return false;
        }
    }

    /** Returns the one queue that a chunk came from, where the consumer's name stands for several. */
    static Destination queueOf(Message chunk, JmsDestination consumed) throws JMSException {
        return consumed.isSeveral()
                        && chunk.getJMSDestination() instanceof Queue own
                        && !consumed.name().contains("#")
                ? own
                : consumed.destination();
    }
}
