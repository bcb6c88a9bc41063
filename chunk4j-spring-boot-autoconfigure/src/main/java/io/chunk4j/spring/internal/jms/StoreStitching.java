package io.chunk4j.spring.internal.jms;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.DropCause;
import io.chunk4j.internal.runtime.Limits;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import io.chunk4j.wire.EnvelopeStitcher;
import io.chunk4j.wire.PayloadInfo;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Stitches chunks as they come, with no selector. Each is stored and acknowledged, except the one that completes its
 * payload: that one stands for the message, and is acknowledged only when the listener has succeeded.
 */
final class StoreStitching implements Stitching {

    private static final Logger LOG = System.getLogger(StoreStitching.class.getName());

    private final Intake intake;
    private final ChunkStore store;
    private final String destination;
    private final boolean shared;
    private final Map<UUID, Progress> begun = Collections.synchronizedMap(new LinkedHashMap<>());

    /** Whole payloads in this subscriber's own store, which a rollback may bring back. */
    private final Set<UUID> unsettled = ConcurrentHashMap.newKeySet();

    private StoreStitching(Intake intake, ChunkStore store, String destination, boolean shared) {
        this.intake = intake;
        this.store = store;
        this.destination = destination;
        this.shared = shared;
    }

    /** Stitches together with every consumer that uses the same name in a durable store. */
    static Stitching shared(Intake intake, ChunkStore store, String destination) {
        return new StoreStitching(intake, store, destination, true);
    }

    /** Stitches for a plain topic subscriber, whose messages the broker would not keep beyond its life either. */
    static Stitching forSubscriber(Intake intake) {
        return new StoreStitching(
                intake, intake.transport().runtime().localStore(), "jms:subscriber:" + UUID.randomUUID(), false);
    }

    @Override
    public @Nullable Message take(Message message) throws JMSException {
        try {
            Envelope chunk = intake.read(message);
            return chunk.payload().count() == 1 ? intake.stitchAlone(message, chunk) : add(message, chunk);
        } catch (ChunkException e) {
            throw intake.reported(e, message);
        }
    }

    private @Nullable Message add(Message message, Envelope chunk) throws JMSException {
        PayloadInfo payload = chunk.payload();
        PayloadKey key = new PayloadKey(destination, payload.id());
        Progress progress = begun.computeIfAbsent(payload.id(), id -> intake.track(payload));
        if (!progress.payload().equals(payload)) {
            throw new CorruptChunkException(
                    chunk + " says " + payload + ", but an earlier chunk says " + progress.payload());
        }
        expire();
        ChunkStore.PutResult result = intake.withStore(() -> store.put(key, chunk));
        if (result != ChunkStore.PutResult.STORED && !message.getJMSRedelivered()) {
            intake.reportDuplicate(payload);
        }
        if (result == ChunkStore.PutResult.FINISHED) {
            forget(progress);
            return null;
        }
        progress.add(chunk, intake.now());
        progress.addStored(intake.withStore(() -> store.indexes(key)));
        if (!progress.missing().isEmpty()) {
            return null;
        }
        forget(progress);
        return !shared || claim(key, chunk.index()) ? deliver(message, key, progress) : null;
    }

    /**
     * Tells whether this chunk stands for the message. Two consumers can complete a payload at the same moment, so the
     * first to store its index wins; and the same chunk wins again when it is redelivered.
     */
    private boolean claim(PayloadKey key, int index) {
        PayloadKey claimKey = claimKey(key);
        byte[] mine = ByteBuffer.allocate(Integer.BYTES).putInt(index).array();
        Envelope claim = EnvelopeChopper.forBytes(Integer.MAX_VALUE)
                .withCompression(Compression.NONE)
                .chop(mine)
                .get(0);
        return switch (intake.withStore(() -> store.put(claimKey, claim))) {
            case STORED -> true;
            case FINISHED -> false;
            case DUPLICATE ->
                intake.withStore(() -> store.get(claimKey, 0))
                        .map(first -> Arrays.equals(mine, EnvelopeStitcher.assemble(first.payload(), i -> first)))
                        .orElseGet(() -> !intake.withStore(() -> store.isFinished(key)));
        };
    }

    private Message deliver(Message message, PayloadKey key, Progress progress) throws JMSException {
        PayloadInfo payload = progress.payload();
        if (!shared) {
            unsettled.add(payload.id());
        }
        intake.admit(payload);
        Message whole = intake.stitch(
                message,
                payload,
                index -> intake.withStore(() -> store.get(key, index))
                        .orElseThrow(() -> new ChunkException("Chunk " + index + " of " + key + " has left the store")),
                progress.since());
        intake.session().work().onSuccess(() -> {
            store.finish(key);
            if (shared) {
                store.finish(claimKey(key));
            }
            unsettled.remove(payload.id());
        });
        return whole;
    }

    private static PayloadKey claimKey(PayloadKey key) {
        return new PayloadKey("claim:" + key.destination(), key.payloadId());
    }

    @Override
    public void idle() {
        try {
            expire();
        } catch (RuntimeException e) {
            LOG.log(
                    Level.WARNING,
                    "Could not ask the store about the payloads pending on " + intake.place() + ": " + e);
        }
    }

    /** Stops following the payloads that have waited too long, or are too many. A shared store keeps their chunks. */
    private void expire() {
        Limits limits = intake.transport().runtime().limits();
        Instant overdue = intake.now().minus(limits.maxStitchTime());
        for (Progress oldest = oldest(); oldest != null; oldest = oldest()) {
            boolean tooMany = begun.size() > limits.maxPendingPayloads();
            if (!tooMany && oldest.lastChunk().isAfter(overdue)) {
                return;
            }
            forget(oldest);
            PayloadKey key = new PayloadKey(destination, oldest.payload().id());
            if (!intake.withStore(() -> store.isFinished(key))) {
                oldest.addStored(intake.withStore(() -> store.indexes(key)));
                if (!oldest.missing().isEmpty()) {
                    intake.reportGivenUp(oldest, tooMany ? DropCause.TOO_MANY_GROUPS : DropCause.TIMED_OUT);
                }
            }
            if (!shared) {
                store.finish(key);
            }
        }
    }

    private @Nullable Progress oldest() {
        synchronized (begun) {
            return begun.isEmpty() ? null : begun.values().iterator().next();
        }
    }

    private void forget(Progress progress) {
        begun.remove(progress.payload().id());
        intake.untrack(progress);
    }

    @Override
    public void release() {
        intake.close();
        for (Progress progress = oldest(); progress != null; progress = oldest()) {
            forget(progress);
            if (!shared) {
                unsettled.add(progress.payload().id());
            }
        }
        unsettled.forEach(id -> store.finish(new PayloadKey(destination, id)));
        unsettled.clear();
    }
}
