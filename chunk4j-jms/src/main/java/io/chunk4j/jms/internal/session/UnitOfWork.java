package io.chunk4j.jms.internal.session;

import io.chunk4j.ChunkException;
import io.chunk4j.jms.internal.provider.Failures;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.Session;
import jakarta.jms.TransactionInProgressException;
import jakarta.jms.TransactionRolledBackException;
import jakarta.jms.XASession;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.support.JmsUtils;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Settles what a session has sent and received since its last commit or acknowledgement. A payload's chunks are settled
 * together, and what chunk4j settles by itself never includes the caller's work.
 *
 * <p>The session's one thread calls it, as JMS demands, except that any thread may close it. It has no lock.
 */
public final class UnitOfWork {

    private static final Logger LOG = System.getLogger(UnitOfWork.class.getName());

    private final Session session;
    private final AcknowledgeMode mode;
    private final HeldResources held = new HeldResources();
    private final List<Message> partsToAcknowledge = new CopyOnWriteArrayList<>();
    private volatile boolean callerHasWork;
    private volatile boolean hasChunks;

    /** Why the work can only be rolled back, if so. */
    private volatile @Nullable String doom;

    /** Takes the provider's own session, so that a caching session's idea of an open transaction is not disturbed. */
    UnitOfWork(Session session, AcknowledgeMode mode) {
        this.session = session;
        this.mode = mode;
    }

    public AcknowledgeMode mode() {
        return mode;
    }

    public boolean isTransacted() {
        return mode == AcknowledgeMode.TRANSACTED;
    }

    public HeldResources held() {
        return held;
    }

    /** Notes that the caller has work of its own in here. */
    public void markUsed() {
        callerHasWork = true;
    }

    /** Notes that a chunk has been received. */
    public void markChunk() {
        hasChunks = true;
    }

    public boolean hasChunks() {
        return hasChunks;
    }

    /** Makes sure that the transaction can only roll back, since it holds part of a payload. */
    public void doom(String reason) {
        doom = reason;
        // JTA commits behind the session's back.
        if (isTransacted() && TransactionSynchronizationManager.isSynchronizationActive()) {
            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                @Override
                public void beforeCommit(boolean readOnly) {
                    if (doom != null) {
                        throw JmsUtils.convertJmsAccessException(rolledBack(reason));
                    }
                }

                @Override
                public void afterCompletion(int status) {
                    if (isManaged()) {
                        abandon();
                    }
                }
            });
        }
    }

    private boolean isManaged() {
        return session instanceof XASession;
    }

    /** Notes a chunk that is to be acknowledged with the one that stands for its message. */
    public void include(Message part) {
        if (mode == AcknowledgeMode.INDIVIDUAL) {
            partsToAcknowledge.add(part);
        }
    }

    /** Closes a consumer as soon as that cannot hand back what it has received. */
    public void retire(MessageConsumer consumer) {
        if (isTransacted()) {
            JmsUtils.closeMessageConsumer(consumer);
        } else {
            held.closeLater(consumer);
        }
    }

    /** Notes that the caller has a message, and acknowledges it if the caller left that to the session. */
    public void delivered(Message received) throws JMSException {
        recoverIfDoomed();
        if (mode.isAutomatic()) {
            received.acknowledge();
            succeeded();
        } else {
            callerHasWork = true;
            if (hasChunks && isManaged() && TransactionSynchronizationManager.isSynchronizationActive()) {
                Runnable cleanUp = held.takeCleanUps();
                TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                    @Override
                    public void afterCommit() {
                        cleanUp.run();
                    }
                });
            }
        }
    }

    /** Acknowledges a message after its listener, which may have settled it already, if that is left to the session. */
    public void listenerReturned(Message received) throws JMSException {
        if (callerHasWork) {
            delivered(received);
        }
    }

    /** Carries out the caller's own acknowledgement, which does nothing in the other modes. */
    public void acknowledge(Message received) throws JMSException {
        if (mode == AcknowledgeMode.CLIENT || mode == AcknowledgeMode.INDIVIDUAL) {
            acknowledgeWithParts(received);
            held.releaseHeap();
        }
    }

    /** Acknowledges a chunk that is no longer needed, or leaves that to the caller's own commit if it has work here. */
    public void discard(Message chunk) throws JMSException {
        if (!mode.canSettleAlone(callerHasWork)) {
            return;
        }
        if (!isTransacted()) {
            acknowledgeWithParts(chunk);
        } else if (doom == null) {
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
    public void refuse(ChunkException cause) throws JMSException {
        held.releaseHeap();
        try {
            if (mode.canRecover() || (isTransacted() && !callerHasWork)) {
                handBack();
                return;
            }
        } catch (TransactionInProgressException | jakarta.jms.IllegalStateException e) {
            cause.addSuppressed(e);
        }
        throw Failures.of(String.valueOf(cause.getMessage()), cause);
    }

    /** Commits through the session that the caller knows. */
    public void commit(Session callersSession) throws JMSException {
        String reason = doom;
        if (!isTransacted()) {
            // For the provider's own error.
            callersSession.commit();
            return;
        }
        try {
            if (reason != null) {
                callersSession.rollback();
                throw rolledBack(reason);
            }
            callersSession.commit();
            succeeded();
        } finally {
            abandon();
        }
    }

    /** Lets go of everything, before a cache or a pool keeps the session open for somebody else. */
    public void beforeClose() {
        try {
            if (doom != null) {
                handBack();
            }
            abandon();
        } catch (JMSException e) {
            LOG.log(Level.DEBUG, "Could not hand back the chunks of a session that is being closed", e);
            // The work stays doomed, for a managed transaction that is yet to end.
            held.releaseHeap();
            held.clear();
        }
    }

    /** Has the broker deliver everything again. */
    public void handBack() throws JMSException {
        if (isTransacted()) {
            session.rollback();
        } else {
            session.recover();
        }
        abandon();
    }

    /** Forgets the work, which the broker now has back. */
    public void abandon() {
        held.releaseHeap();
        held.clear();
        reset();
    }

    private void acknowledgeWithParts(Message chunk) throws JMSException {
        recoverIfDoomed();
        for (Message part : partsToAcknowledge) {
            part.acknowledge();
        }
        chunk.acknowledge();
        succeeded();
    }

    /** An acknowledgement covers the session, and so would cover chunks that could not be handed back before. */
    private void recoverIfDoomed() throws JMSException {
        String reason = doom;
        if (reason != null && mode.canRecover()) {
            handBack();
            throw new JMSException("Recovered the session, so as not to acknowledge part of a payload: " + reason);
        }
    }

    private static JMSException rolledBack(String reason) {
        return new TransactionRolledBackException("Rolled back, so as not to commit part of a payload: " + reason);
    }

    private void succeeded() {
        if (hasChunks) {
            held.succeeded();
        }
        reset();
    }

    private void reset() {
        if (hasChunks) {
            partsToAcknowledge.clear();
        }
        callerHasWork = false;
        hasChunks = false;
        doom = null;
    }
}
