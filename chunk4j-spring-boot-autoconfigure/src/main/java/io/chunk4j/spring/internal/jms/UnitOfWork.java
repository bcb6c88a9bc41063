package io.chunk4j.spring.internal.jms;

import io.chunk4j.ChunkException;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.Session;
import jakarta.jms.TransactionInProgressException;
import jakarta.jms.TransactionRolledBackException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.support.JmsUtils;

/**
 * What a session has sent and received since its last commit or acknowledgement. A payload's chunks are settled
 * together, and what chunk4j settles by itself never includes the caller's work.
 */
final class UnitOfWork {

    private static final Logger LOG = System.getLogger(UnitOfWork.class.getName());

    private static final int MAX_CLEAN_UPS = 10_000;

    private final Session session;
    private final boolean transacted;
    private final int providerMode;
    private final boolean acknowledgesForCaller;

    private final List<Runnable> onSuccess = new CopyOnWriteArrayList<>();
    private final List<MessageConsumer> consumersToClose = new CopyOnWriteArrayList<>();
    private final List<Message> partsToAcknowledge = new CopyOnWriteArrayList<>();
    private final AtomicReference<@Nullable Runnable> heapRelease = new AtomicReference<>();
    private volatile boolean used;
    private volatile @Nullable String doom;

    /**
     * Creates the work of a session.
     *
     * @param session the provider's own, so that a caching session's idea of an open transaction is not disturbed
     */
    UnitOfWork(Session session, int callersMode) throws JMSException {
        this.session = session;
        this.transacted = session.getTransacted();
        this.providerMode = transacted ? Session.SESSION_TRANSACTED : session.getAcknowledgeMode();
        this.acknowledgesForCaller = isAutomatic(callersMode) && providerMode == Session.CLIENT_ACKNOWLEDGE;
    }

    static boolean isAutomatic(int mode) {
        return mode == Session.AUTO_ACKNOWLEDGE || mode == Session.DUPS_OK_ACKNOWLEDGE;
    }

    boolean isTransacted() {
        return transacted;
    }

    /** Notes that the caller has work of its own in here. */
    void markUsed() {
        used = true;
    }

    /** Makes sure that the transaction can only roll back, since it holds part of a payload. */
    void doom(String reason) {
        doom = reason;
    }

    void onSuccess(Runnable action) {
        // A session under JTA is never told of its commits. What is not removed from a store expires there.
        if (onSuccess.size() < MAX_CLEAN_UPS) {
            onSuccess.add(action);
        }
    }

    /** Keeps a payload's share of the heap until it is settled, or the caller turns to the next message. */
    void holdHeap(Runnable release) {
        releaseHeap();
        heapRelease.set(release);
    }

    void releaseHeap() {
        Runnable release = heapRelease.getAndSet(null);
        if (release != null) {
            release.run();
        }
    }

    /** Notes a part that is to be acknowledged with its head. Only providers' own modes do not cover the session. */
    void include(Message part) {
        if (!transacted && providerMode != Session.CLIENT_ACKNOWLEDGE && !isAutomatic(providerMode)) {
            partsToAcknowledge.add(part);
        }
    }

    /** Closes a consumer as soon as that cannot hand back what it has received. */
    void retire(MessageConsumer consumer) {
        if (transacted) {
            JmsUtils.closeMessageConsumer(consumer);
        } else {
            consumersToClose.add(consumer);
        }
    }

    /** Notes that the caller has a message, and acknowledges it if the caller left that to the session. */
    void delivered(Message message) throws JMSException {
        recoverIfDoomed();
        if (acknowledgesForCaller || isAutomatic(providerMode)) {
            message.acknowledge();
            succeeded();
        } else {
            used = true;
        }
    }

    /** Acknowledges a message after its listener, which may have settled it already, if that is left to the session. */
    void listenerReturned(Message message) throws JMSException {
        if (used) {
            delivered(message);
        }
    }

    /** Handles the failure of a listener that was called without a container's transaction around it. */
    void listenerFailed() throws JMSException {
        if (acknowledgesForCaller) {
            session.recover();
            abandon();
        }
    }

    /** Acknowledges a stitched payload, through the chunk that stands for it. */
    void acknowledge(Message chunk) throws JMSException {
        recoverIfDoomed();
        if (!transacted) {
            for (Message part : partsToAcknowledge) {
                part.acknowledge();
            }
            chunk.acknowledge();
            succeeded();
            if (!acknowledgesForCaller && !isAutomatic(providerMode)) {
                // An automatic acknowledgement comes before the caller has used the payload.
                releaseHeap();
            }
        }
    }

    /** Acknowledges a chunk that is no longer needed, or leaves that to the caller's own commit if it has work here. */
    void discard(Message chunk) throws JMSException {
        if (!transacted) {
            if (!used || providerMode != Session.CLIENT_ACKNOWLEDGE) {
                acknowledge(chunk);
            }
        } else if (!used && doom == null) {
            try {
                session.commit();
                succeeded();
            } catch (TransactionInProgressException | jakarta.jms.IllegalStateException e) {
                LOG.log(Level.DEBUG, "A chunk is left for the managed transaction to commit", e);
            }
        }
    }

    /**
     * Hands back the chunks of {@linkplain #doom doomed} work, so that the broker redelivers or dead-letters them.
     *
     * @throws JMSException if only the caller can do so, by rolling back
     */
    void refuse(ChunkException cause) throws JMSException {
        releaseHeap();
        try {
            if (transacted && !used) {
                session.rollback();
                abandon();
                return;
            }
            if (!transacted && !isAutomatic(providerMode)) {
                session.recover();
                abandon();
                return;
            }
        } catch (TransactionInProgressException | jakarta.jms.IllegalStateException e) {
            cause.addSuppressed(e);
        }
        throw Failures.of(String.valueOf(cause.getMessage()), cause);
    }

    /** Commits through the session that the caller knows. */
    void commit(Session callersSession) throws JMSException {
        String reason = doom;
        try {
            if (reason != null) {
                callersSession.rollback();
                throw new TransactionRolledBackException(
                        "Rolled back, so as not to commit part of a payload: " + reason);
            }
            callersSession.commit();
            succeeded();
        } finally {
            abandon();
        }
    }

    /** Lets go of everything, before a cache or a pool keeps the session open for somebody else. */
    void beforeClose() {
        if (doom != null) {
            try {
                if (transacted) {
                    session.rollback();
                } else {
                    session.recover();
                }
            } catch (JMSException e) {
                LOG.log(Level.DEBUG, "Could not hand back the chunks of a session that is being closed", e);
            }
        }
        abandon();
    }

    /** Forgets the work, which the broker now has back. */
    void abandon() {
        releaseHeap();
        reset();
    }

    /** An acknowledgement covers the session, and so would cover chunks that could not be handed back before. */
    private void recoverIfDoomed() throws JMSException {
        String reason = doom;
        if (reason != null && !transacted && !isAutomatic(providerMode)) {
            session.recover();
            abandon();
            throw new JMSException("Recovered the session, so as not to acknowledge part of a payload: " + reason);
        }
    }

    private void succeeded() {
        for (Runnable action : onSuccess) {
            try {
                action.run();
            } catch (RuntimeException e) {
                LOG.log(
                        Level.WARNING,
                        "Could not remove a delivered payload from the store, where it will expire: " + e);
            }
        }
        reset();
    }

    private void reset() {
        used = false;
        doom = null;
        if (!onSuccess.isEmpty() || !consumersToClose.isEmpty() || !partsToAcknowledge.isEmpty()) {
            onSuccess.clear();
            partsToAcknowledge.clear();
            consumersToClose.forEach(JmsUtils::closeMessageConsumer);
            consumersToClose.clear();
        }
    }
}
