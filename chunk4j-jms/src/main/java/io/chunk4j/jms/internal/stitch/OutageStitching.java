package io.chunk4j.jms.internal.stitch;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.pipeline.PayloadProgress;
import io.chunk4j.internal.pipeline.Unpacker;
import io.chunk4j.jms.internal.message.ChunkMessages;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.jms.internal.session.StoreOutage;
import io.chunk4j.jms.internal.source.Source;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Carries one payload through an outage of the shared store, without holding up the messages behind it.
 *
 * <p>Its chunks stay unacknowledged while the consumer reads on. If all of them come, as they do to a lone consumer, it is
 * stitched without the store, in its place in the order. If another message comes first, they go to the back of their
 * queue. A subscription has no back, so there both wait for the store.
 */
final class OutageStitching {

    /** Stitches through the store, or throws {@link StoreOutage.StoreDown}. */
    interface ThroughStore {
        @Nullable
        Message add(ReceivedChunk chunk) throws JMSException;
    }

    private final ChunkReader reader;
    private final JmsServices services;
    private final Source source;
    private final ThroughStore store;
    private final List<ReceivedChunk> held = new ArrayList<>();

    /** A message that has come after the held chunks, and needs no store. */
    private @Nullable Message ordinary;

    OutageStitching(ChunkReader reader, Source source, ThroughStore store) {
        this.reader = reader;
        this.services = reader.services();
        this.source = source;
        this.store = store;
    }

    /** Returns as {@link Stitching#take} does. */
    @Nullable
    Message take(ReceivedChunk first) throws JMSException {
        PayloadProgress progress =
                new PayloadProgress(reader.destination().id(), first.chunk().manifest(), services.now());
        services.unfinished().add(progress);
        try {
            reader.admit(first.message(), progress.payload(), true);
            hold(first, progress);
            for (boolean reading = true; ; ) {
                if (progress.isComplete()) {
                    return stitch(progress);
                }
                try {
                    return storeAll();
                } catch (StoreOutage.StoreDown e) {
                    reader.waits().checkOutage(progress.since(), e);
                }
                reader.waits().checkRunning();
                if (!reading) {
                    reader.waits().sleep(ConsumerWaits.SLICE);
                } else if (!readOn(progress)) {
                    if (sendBack()) {
                        return deliverOrdinary();
                    }
                    reading = false;
                }
            }
        } finally {
            services.unfinished().remove(progress);
        }
    }

    /** Receives once, and tells whether all that has come so far is of the one payload. */
    private boolean readOn(PayloadProgress progress) throws JMSException {
        Message next = source.receive(ConsumerWaits.SLICE.toMillis());
        if (next == null) {
            return true;
        }
        if (ChunkMessages.isChunk(next)) {
            ReceivedChunk received = new ReceivedChunk(next, reader.read(next));
            if (received.chunk().manifest().id().equals(progress.payload().id())) {
                return hold(received, progress);
            }
            if (received.chunk().manifest().count() > 1) {
                held.add(received);
                reader.session().work().include(next);
                return false;
            }
        }
        ordinary = next;
        return false;
    }

    /** Tells whether the chunk is new. A second copy of the payload must not be used up for the first. */
    private boolean hold(ReceivedChunk received, PayloadProgress progress) {
        held.add(received);
        reader.session().work().include(received.message());
        return progress.add(received.chunk(), services.now());
    }

    private Message stitch(PayloadProgress progress) throws JMSException {
        held.sort(Comparator.comparingInt(each -> each.chunk().index()));
        return reader.stitch(
                held.get(0).message(),
                progress.payload(),
                index -> held.get(index).chunk(),
                progress.since());
    }

    private boolean sendBack() throws JMSException {
        if (ordinary == null && ChunkMessages.wasSentBack(held.get(0).message())) {
            reader.waits().sleep(ChunkReader.LAP_PAUSE);
        }
        return SendBack.trySend(reader.session(), reader.destination(), held);
    }

    private @Nullable Message storeAll() throws JMSException {
        for (ReceivedChunk each : held) {
            Message whole = store.add(each);
            if (whole != null) {
                // The held chunks that follow are in the store already, unless the last is of another payload.
                if (ordinary != null
                        || !each.chunk()
                                .manifest()
                                .equals(held.get(held.size() - 1).chunk().manifest())) {
                    throw new ChunkException("The store is back, and two messages of "
                            + reader.destination().id()
                            + " that waited for it are handed back, since one acknowledgement would cover both");
                }
                return whole;
            }
        }
        return deliverOrdinary();
    }

    private @Nullable Message deliverOrdinary() throws JMSException {
        reader.session().work().held().releaseHeap();
        if (ordinary == null) {
            return null;
        }
        if (ChunkMessages.isChunk(ordinary)) {
            return reader.stitchAlone(ordinary, ChunkMessages.read(ordinary));
        }
        Unpacker.acceptPlain(
                reader.destination().id(), services.encryption().forReceived(reader.destination(), ordinary));
        return ordinary;
    }
}
