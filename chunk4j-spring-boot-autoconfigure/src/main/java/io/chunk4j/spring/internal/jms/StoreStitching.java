package io.chunk4j.spring.internal.jms;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.DropCause;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import io.chunk4j.wire.EnvelopeStitcher;
import io.chunk4j.wire.PayloadInfo;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stitches chunks as they come, with no selector. Each is stored and acknowledged, except the one that completes its
 * payload: that one stands for the message, and is acknowledged only when the listener has succeeded.
 */
final class StoreStitching implements Stitching {

    private final Intake intake;
    private final ChunkStore store;
    private final String destination;
    private final Begun begun;

    /** Whole payloads in this subscriber's own store, which a rollback may bring back, and when each last came. */
    private final Map<UUID, Instant> unsettled = new ConcurrentHashMap<>();

    private StoreStitching(Intake intake, ChunkStore store, String destination) {
        this.intake = intake;
        this.store = store;
        this.destination = destination;
        this.begun = new Begun(intake, store, destination);
    }

    /** Stitches together with every consumer that uses the same name in a durable store. */
    static Stitching shared(Intake intake, ChunkStore store, String destination) {
        return new StoreStitching(intake, store, destination);
    }

    /** Stitches for a plain topic subscriber, whose messages the broker would not keep beyond its life either. */
    static Stitching forSubscriber(Intake intake) {
        return new StoreStitching(
                intake, intake.transport().runtime().localStore(), "jms:subscriber:" + UUID.randomUUID());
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
        begun.review();
        PayloadInfo payload = chunk.payload();
        PayloadKey key = new PayloadKey(destination, payload.id());
        Progress progress = begun.follow(payload);
        if (!progress.payload().equals(payload)) {
            throw new CorruptChunkException(
                    chunk + " says " + payload + ", but an earlier chunk says " + progress.payload());
        }
        unsettled.computeIfPresent(payload.id(), (id, last) -> intake.now());
        dropUnsettled();
        ChunkStore.PutResult result = intake.withStore(() -> store.put(key, chunk));
        if (result != ChunkStore.PutResult.STORED && !message.getJMSRedelivered()) {
            intake.reportDuplicate(payload);
        }
        if (result == ChunkStore.PutResult.FINISHED) {
            begun.forget(progress);
            return null;
        }
        progress.add(chunk, intake.now());
        progress.addStored(intake.withStore(() -> store.indexes(key)), intake.now());
        if (!progress.missing().isEmpty()) {
            return null;
        }
        begun.forget(progress);
        return !store.isDurable() || claim(key, chunk.index()) ? deliver(message, key, progress) : null;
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
        if (!store.isDurable()) {
            unsettled.put(payload.id(), intake.now());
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
            if (store.isDurable()) {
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
        begun.review();
        dropUnsettled();
    }

    /** Frees the room of payloads that the broker has stopped redelivering to this subscriber. */
    private void dropUnsettled() {
        Instant overdue =
                intake.now().minus(intake.transport().runtime().limits().maxStitchTime());
        unsettled.forEach((id, last) -> {
            if (last.isBefore(overdue)) {
                unsettled.remove(id);
                store.finish(new PayloadKey(destination, id));
                intake.transport()
                        .report(new TransportEvent.GivenUp(intake.destinationId(), id, DropCause.TIMED_OUT, List.of()));
            }
        });
    }

    @Override
    public void release() {
        intake.close();
        List<UUID> incomplete = begun.forgetAll();
        if (!store.isDurable()) {
            Stream.concat(incomplete.stream(), unsettled.keySet().stream())
                    .forEach(id -> store.finish(new PayloadKey(destination, id)));
            unsettled.clear();
        }
    }
}
