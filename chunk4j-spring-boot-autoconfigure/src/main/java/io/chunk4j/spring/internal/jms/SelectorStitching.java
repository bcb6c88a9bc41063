package io.chunk4j.spring.internal.jms;

import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.DropCause;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.PayloadInfo;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.UncategorizedJmsException;

/**
 * Stitches on a queue whose consumer selects no parts. The head's parts are pulled by a selector in the same session,
 * so that all of them are committed, redelivered or dead-lettered together.
 */
final class SelectorStitching implements Stitching {

    private static final Logger LOG = System.getLogger(SelectorStitching.class.getName());

    /** A payload that has failed here before gets this share of the time, so that the queue moves on sooner. */
    private static final int RETRY_TIME_DIVISOR = 5;

    private final Intake intake;
    private final QueueState queue;
    private final @Nullable String selector;
    private final @Nullable ChunkStore store;
    private final String storeKey;

    /**
     * Creates the stitching.
     *
     * @param selector the caller's own
     * @param store a durable store to fall back on
     */
    SelectorStitching(
            Intake intake, QueueState queue, @Nullable String selector, @Nullable ChunkStore store, String storeKey) {
        this.intake = intake;
        this.queue = queue;
        this.selector = selector;
        this.store = store;
        this.storeKey = storeKey;
    }

    @Override
    public @Nullable Message take(Message message) throws JMSException {
        String id = String.valueOf(message.getStringProperty(ChunkMessages.ID));
        try {
            Envelope head = intake.read(message);
            if (!head.isHead()) {
                throw new CorruptChunkException(head + " reached a consumer that selects no parts, so the provider"
                        + " ignores selectors. Set chunk4j.jms.stitch-in=store, with a shared chunk4j.store.type.");
            }
            boolean failedBefore = queue.orphans().acquit(id);
            return head.payload().count() == 1
                    ? intake.stitchAlone(message, head)
                    : gather(message, head, failedBefore);
        } catch (CorruptChunkException | PayloadTooLargeException e) {
            queue.orphans().suspect(id, intake.now());
            throw intake.reported(e, message);
        }
    }

    private @Nullable Message gather(Message message, Envelope head, boolean failedBefore) throws JMSException {
        PayloadInfo payload = head.payload();
        Progress progress = intake.track(payload, true);
        progress.add(head, intake.now());
        try {
            intake.admit(payload);
            try (PartReader parts = openParts(progress, failedBefore)) {
                return stitch(message, head, parts, progress);
            }
        } catch (PartReader.AlreadyDelivered e) {
            intake.session().work().releaseHeap();
            intake.reportDuplicate(payload);
            return null;
        } catch (PartReader.TimedOut e) {
            throw giveUp(progress);
        } catch (UncategorizedJmsException e) {
            throw (JMSException) requireNonNull(e.getCause());
        } finally {
            intake.untrack(progress);
        }
    }

    private Message stitch(Message message, Envelope head, PartReader parts, Progress progress) throws JMSException {
        try {
            return intake.stitch(
                    message, head.payload(), index -> index == 0 ? head : parts.get(index), progress.since());
        } catch (CorruptChunkException e) {
            parts.drain();
            throw e;
        }
    }

    private PartReader openParts(Progress progress, boolean failedBefore) throws JMSException {
        UUID id = progress.payload().id();
        boolean viaStore = store != null && queue.hasStalledLately(intake.now());
        Duration timeout = intake.transport().partTimeout();
        if (failedBefore) {
            timeout = timeout.dividedBy(RETRY_TIME_DIVISOR);
        }
        return new PartReader(intake, progress, timeout, store, new PayloadKey(storeKey, id), viaStore);
    }

    private ChunkException giveUp(Progress progress) {
        queue.stalled(intake.now());
        if (store == null) {
            // With a store the next attempt, on any instance, can succeed, and needs the parts left alone.
            queue.orphans().suspect(progress.payload().id().toString(), intake.now());
        }
        intake.reportGivenUp(progress, DropCause.TIMED_OUT);
        String problem = "Payload " + progress.payload().id() + " on " + intake.destinationId() + " lacks chunks "
                + progress.missing() + " after chunk4j.jms.part-timeout. Either they are gone, or the broker withholds"
                + " them. Artemis does while it pages, beyond max-read-page-bytes or max-read-page-messages, and ActiveMQ"
                + " Classic beyond its memoryLimit: raise that, or set chunk4j.store.type to a shared store (jdbc or redis)."
                + " An exclusive queue does always: it needs a shared store and chunk4j.jms.stitch-in=store.";
        LOG.log(Level.ERROR, problem);
        return new ChunkException(problem);
    }

    @Override
    public void idle() {
        queue.sweep(intake, selector);
    }

    @Override
    public void release() {
        intake.close();
    }
}
