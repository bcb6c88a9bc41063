package io.chunk4j.jms.internal.stitch;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.Texts;
import io.chunk4j.jms.internal.message.ChunkMessages;
import io.chunk4j.jms.internal.message.Selectors;
import io.chunk4j.jms.internal.session.SideSessions;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.Queue;
import jakarta.jms.Session;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.connection.ConnectionFactoryUtils;
import org.springframework.jms.support.JmsUtils;

/** Sends parts without a head to the dead-letter queue in the one way that JMS has: by rolling them back until they go. */
final class OrphanSweep {

    private static final Logger LOG = System.getLogger(OrphanSweep.class.getName());

    /** The consumer is kept from its queue for about this long at a time. */
    private static final Duration TURN = Duration.ofSeconds(1);

    /** A provider may prefetch all that a selector finds, so one round takes only so many bytes. */
    private static final int BYTES_PER_ROUND = 8 << 20;

    private static final long QUIET_MILLIS = 100;

    private final ChunkReader reader;
    private final OrphanDetector orphans;
    private final @Nullable String selector;
    private final Queue queue;

    OrphanSweep(ChunkReader reader, OrphanDetector orphans, @Nullable String selector) {
        this.reader = reader;
        this.orphans = orphans;
        this.selector = selector;
        this.queue = (Queue) reader.destination().destination();
    }

    /** Looks and sweeps if it is time to, and tells whether it did. */
    boolean runIfDue() {
        Instant start = reader.services().now();
        boolean look = orphans.shouldLook(start);
        if (!look && orphans.due(start).isEmpty()) {
            return false;
        }
        try {
            return reader.session().connection().outsideTransaction(() -> run(look, start));
        } catch (JMSException e) {
            orphans.due(start).ifPresent(orphans::acquit);
            if (reader.waits().isRunning()) {
                LOG.log(
                        Level.WARNING,
                        "Could not look for parts without a head on "
                                + reader.destination().id() + ": " + e);
            }
            return true;
        }
    }

    private boolean run(boolean look, Instant start) throws JMSException {
        try (Session browsing = reader.session().connection().openSideSession(Session.AUTO_ACKNOWLEDGE)) {
            if (look) {
                Message part = SideSessions.peek(browsing, queue, Selectors.partsFor(selector));
                orphans.sawOldest(part == null ? null : part.getStringProperty(ChunkMessages.ID), start);
            }
            for (Optional<String> due = orphans.due(start);
                    due.isPresent() && reader.services().now().isBefore(start.plus(TURN));
                    due = orphans.due(start)) {
                sweep(browsing, due.get());
            }
            return true;
        }
    }

    private void sweep(Session browsing, String payloadId) throws JMSException {
        Message part = SideSessions.peek(browsing, queue, Selectors.partsOf(payloadId));
        if (part == null
                || SideSessions.peek(browsing, queue, Selectors.headOf(payloadId)) != null
                || !rollBackSome(payloadId, part)) {
            orphans.acquit(payloadId);
        }
    }

    /** Costs some parts, from the given one on, one delivery each. Tells whether there were any to be had. */
    private boolean rollBackSome(String payloadId, Message first) throws JMSException {
        long count = Math.max(1, BYTES_PER_ROUND / reader.services().settings().maxMessageSize());
        String some = Selectors.partsOf(payloadId);
        if (first.getObjectProperty(ChunkMessages.PART) instanceof Integer index) {
            some += " AND " + ChunkMessages.PART + " >= " + index + " AND " + ChunkMessages.PART + " < "
                    + (index + count);
        }
        Session session = reader.session().connection().openSideSession(Session.SESSION_TRANSACTED);
        MessageConsumer consumer = null;
        try {
            consumer = ConnectionFactoryUtils.getTargetSession(session).createConsumer(queue, some);
            Message part = consumer.receive(TURN.toMillis());
            if (part == null) {
                return false;
            }
            if (orphans.isNews(payloadId)) {
                reader.reported(
                        new CorruptChunkException(
                                "Payload " + Texts.quote(payloadId) + " has parts, but lacks chunk 0, its head"),
                        part);
            }
            for (long left = count - 1; left > 0 && part != null; left--) {
                part = consumer.receive(QUIET_MILLIS);
            }
            return true;
        } finally {
            JmsUtils.closeMessageConsumer(consumer);
            SideSessions.rollBackAndClose(session);
        }
    }
}
