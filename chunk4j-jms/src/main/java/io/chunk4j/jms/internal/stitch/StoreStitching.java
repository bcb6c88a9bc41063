package io.chunk4j.jms.internal.stitch;

import io.chunk4j.ChunkException;
import io.chunk4j.DropCause;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.pipeline.PayloadProgress;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.jms.internal.session.StoreOutage;
import io.chunk4j.jms.internal.source.Source;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stitches chunks as they come, with no selector. Each is stored and acknowledged, except the one that completes its
 * payload: that one stands for the message, and is acknowledged only when the listener has succeeded.
 */
public final class StoreStitching implements Stitching {

    private final ChunkReader reader;
    private final JmsServices services;
    private final ChunkStore store;
    private final StoreKeys keys;
    private final IncompletePayloads incomplete;

    /** Whole payloads in this subscriber's own store, which a rollback may bring back, and when each last came. */
    private final Map<StoreKeys.Entry, Instant> unsettled = new ConcurrentHashMap<>();

    /** Creates the stitching. A store that is not durable suits only a subscriber whose messages end with it. */
    public StoreStitching(ChunkReader reader, ChunkStore store, StoreKeys keys) {
        this.reader = reader;
        this.services = reader.services();
        this.store = store;
        this.keys = keys;
        this.incomplete = new IncompletePayloads(services, reader.destination().id(), store);
    }

    @Override
    public @Nullable Message take(Message message, Source source) throws JMSException {
        try {
            ReceivedChunk received = new ReceivedChunk(message, reader.read(message));
            idle();
            try {
                return add(received);
            } catch (StoreOutage.StoreDown e) {
                if (reader.isLargeStream(received.chunk().manifest())) {
                    // The heap could not hold a stream's chunks meanwhile.
                    return awaitStore(received);
                }
                return new OutageStitching(reader, source, this::add).take(received);
            }
        } catch (ChunkException e) {
            throw reader.reported(e, message);
        }
    }

    private @Nullable Message awaitStore(ReceivedChunk received) throws JMSException {
        for (Instant since = services.now(); ; reader.waits().sleep(ConsumerWaits.SLICE)) {
            try {
                return add(received);
            } catch (StoreOutage.StoreDown e) {
                reader.waits().checkOutage(since, e);
            }
        }
    }

    /** Can be repeated after it has thrown {@link StoreOutage.StoreDown}. */
    private @Nullable Message add(ReceivedChunk received) throws JMSException {
        Envelope chunk = received.chunk();
        Manifest payload = chunk.manifest();
        if (payload.count() == 1) {
            return reader.stitchAlone(received.message(), chunk);
        }
        String origin = StoreKeys.originOf(received.message());
        StoreKeys.Entry entry = call(up -> keys.entry(up, payload.id(), origin));
        PayloadProgress progress = incomplete.follow(entry, payload);
        progress.requireAgreement(chunk);
        unsettled.computeIfPresent(entry, (same, last) -> services.now());

        ChunkStore.PutResult result = call(up -> up.put(entry.key(), chunk));
        if (result != ChunkStore.PutResult.STORED && !received.message().getJMSRedelivered()) {
            reader.reportDuplicate(payload);
        }
        if (result == ChunkStore.PutResult.FINISHED) {
            incomplete.forget(entry);
            return null;
        }
        if (!store.isDurable()) {
            progress.add(chunk, services.now());
        }
        progress.addStored(call(up -> up.indexes(entry.key())), services.now());
        if (!progress.isComplete()) {
            return null;
        }
        incomplete.forget(entry);
        return standsForMessage(entry, chunk) ? deliver(received.message(), entry, progress) : null;
    }

    /** Two consumers can complete a payload at the same moment, and only one of their chunks may be delivered. */
    private boolean standsForMessage(StoreKeys.Entry entry, Envelope chunk) {
        byte[] index = ByteBuffer.allocate(Integer.BYTES).putInt(chunk.index()).array();
        return !store.isDurable() || call(up -> StoreElection.wins(up, lastChunkElection(entry), index));
    }

    private static PayloadKey lastChunkElection(StoreKeys.Entry entry) {
        return StoreElection.named("claim", entry.key());
    }

    private Message deliver(Message message, StoreKeys.Entry entry, PayloadProgress progress) throws JMSException {
        if (!store.isDurable()) {
            unsettled.put(entry, services.now());
        }
        reader.admit(message, progress.payload(), false);
        // The election is won, so this chunk must wait out an outage: no other can take its place.
        Message whole = reader.stitch(
                message,
                progress.payload(),
                index -> reader.waits()
                        .forStore(store, up -> up.get(entry.key(), index))
                        .orElseThrow(() ->
                                new ChunkException("Chunk " + index + " of " + entry.key() + " has left the store")),
                progress.since());
        reader.session().work().held().onSuccess(() -> {
            entry.finish(store);
            if (store.isDurable()) {
                store.finish(lastChunkElection(entry));
            }
            unsettled.remove(entry);
        });
        return whole;
    }

    private <T> T call(Function<ChunkStore, T> call) {
        return store.isDurable()
                ? services.outage().call(store, call)
                : reader.waits().forStore(store, call);
    }

    /** Also frees the room of payloads that the broker has stopped redelivering to this subscriber. */
    @Override
    public void idle() {
        incomplete.review();
        Instant overdue = services.now().minus(services.runtime().limits().maxStitchTime());
        unsettled.forEach((entry, last) -> {
            if (last.isBefore(overdue)) {
                unsettled.remove(entry);
                entry.finish(store);
                services.report(new TransportEvent.GivenUp(
                        reader.destination().id(), entry.key().payloadId(), DropCause.TIMED_OUT, List.of()));
            }
        });
    }

    @Override
    public void release() {
        reader.waits().close();
        Set<StoreKeys.Entry> begun = incomplete.forgetAll();
        if (!store.isDurable()) {
            Stream.concat(begun.stream(), unsettled.keySet().stream()).forEach(entry -> entry.finish(store));
            unsettled.clear();
        }
    }
}
