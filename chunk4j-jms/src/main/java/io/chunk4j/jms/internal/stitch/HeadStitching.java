package io.chunk4j.jms.internal.stitch;

import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.DropCause;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.pipeline.PayloadProgress;
import io.chunk4j.jms.internal.message.ChunkMessages;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.jms.internal.source.Source;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.wire.Envelope;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.UncategorizedJmsException;

/**
 * Stitches on a queue whose consumer selects no parts. The head's parts are pulled by a selector in the same session,
 * so that all of them are committed, redelivered or dead-lettered together. Parts that cannot be had in that way come
 * through the shared store, if there is one.
 */
public final class HeadStitching implements Stitching {

    private static final Logger LOG = System.getLogger(HeadStitching.class.getName());

    private final ChunkReader reader;
    private final JmsServices services;
    private final QueueState queue;
    private final @Nullable String selector;
    private final @Nullable ChunkStore store;
    private final @Nullable PartCollector collector;
    private volatile @Nullable VirtualTopicGuard guard;

    /**
     * Creates the stitching, which must exist before the consumer of heads does.
     *
     * @param selector the caller's own
     * @param store a durable store to fall back on
     */
    public HeadStitching(ChunkReader reader, QueueState queue, @Nullable String selector, @Nullable ChunkStore store) {
        this.reader = reader;
        this.services = reader.services();
        this.queue = queue;
        this.selector = selector;
        this.store = store;
        this.collector = store == null ? null : new PartCollector(reader, store, queue.collectSignal(), selector);
        if (collector != null) {
            collector.open();
        }
    }

    /** Makes sure that the broker keeps parts for this queue. It comes after the consumer of heads has been created. */
    public void guardParts() throws JMSException {
        guard = new VirtualTopicGuard(reader.session(), reader.destination(), selector);
    }

    @Override
    public @Nullable Message take(Message message, Source source) throws JMSException {
        String id = String.valueOf(message.getStringProperty(ChunkMessages.ID));
        try {
            Envelope head = reader.read(message);
            if (!head.isHead()) {
                throw new CorruptChunkException(head + " reached a consumer that selects no parts, so the provider"
                        + " ignores selectors. Set chunk4j.jms.stitch-in=store, with a shared chunk4j.store.type.");
            }
            PartWait wait = new PartWait(
                    services.partTimeout(), services.runtime().limits().maxStitchTime());
            boolean failedBefore = queue.orphans().acquit(id);
            return head.manifest().count() == 1
                    ? reader.stitchAlone(message, head)
                    : gather(message, head, failedBefore ? wait.forRetry() : wait);
        } catch (CorruptChunkException | PayloadTooLargeException e) {
            queue.orphans().suspect(id, services.now());
            throw reader.reported(e, message);
        }
    }

    private @Nullable Message gather(Message message, Envelope head, PartWait wait) throws JMSException {
        PayloadProgress progress = new PayloadProgress(reader.destination().id(), head.manifest(), services.now());
        progress.add(head, services.now());
        StoredParts stored =
                store == null ? null : new StoredParts(reader, store, progress, StoreKeys.originOf(message));
        services.unfinished().add(progress);
        try (PartReader parts = new PartReader(reader, message, progress, wait, stored, collector)) {
            reader.admit(message, head.manifest(), true);
            return stitch(message, head, parts, progress);
        } catch (StoredParts.AlreadyDelivered e) {
            reader.reportDuplicate(head.manifest());
            return null;
        } catch (PartReader.MadeWay e) {
            return null;
        } catch (PartReader.TimedOut e) {
            throw giveUp(progress);
        } catch (UncategorizedJmsException e) {
            throw (JMSException) requireNonNull(e.getCause());
        } finally {
            services.unfinished().remove(progress);
            restateGuard();
        }
    }

    private Message stitch(Message message, Envelope head, PartReader parts, PayloadProgress progress)
            throws JMSException {
        try {
            Message whole = reader.stitch(
                    message, head.manifest(), index -> index == 0 ? head : parts.get(index), progress.since());
            parts.completed();
            return whole;
        } catch (CorruptChunkException e) {
            parts.drain();
            throw e;
        }
    }

    private ChunkException giveUp(PayloadProgress progress) {
        if (store == null) {
            // With a store the next attempt, on any instance, can succeed, and needs the parts left alone.
            queue.orphans().suspect(progress.payload().id().toString(), services.now());
        }
        String limit = services.partTimeoutProperty();
        services.report(progress.givenUp(DropCause.TIMED_OUT).because("no part came within " + limit));
        String problem = "Payload " + progress.payload().id() + " on "
                + reader.destination().id() + " lacks chunks "
                + progress.missing() + " after " + limit + ". Either they are gone, or the broker withholds them."
                + " In a cluster or a network of brokers they can be on another node. Artemis withholds them while it"
                + " pages, beyond max-read-page-bytes or max-read-page-messages, and ActiveMQ Classic beyond its"
                + " memoryLimit. For all of these, set chunk4j.store.type to a shared store (jdbc or redis) on every"
                + " consumer. An exclusive queue needs chunk4j.jms.stitch-in=store as well.";
        LOG.log(Level.ERROR, problem);
        return new ChunkException(problem);
    }

    @Override
    public void idle() {
        if (!reader.destination().temporary()
                && reader.waits().isRunning()
                && queue.sweeping().tryLock()) {
            try {
                if (new OrphanSweep(reader, queue.orphans(), selector).runIfDue()) {
                    restateGuard();
                }
            } finally {
                queue.sweeping().unlock();
            }
        }
    }

    private void restateGuard() {
        VirtualTopicGuard current = guard;
        if (current != null) {
            current.restate();
        }
    }

    @Override
    public void release() {
        reader.waits().close();
        if (collector != null) {
            collector.close();
        }
        VirtualTopicGuard current = guard;
        if (current != null) {
            current.close();
        }
    }
}
