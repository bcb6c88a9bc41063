package example;

import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The smallest store that meets the contract. Its monitor guards everything. */
final class MapStore implements ChunkStore {

    private record Payload(Map<Integer, byte[]> chunks, boolean finished, Instant expiry) {}

    private final Map<PayloadKey, Payload> payloads = new HashMap<>();
    private final InstantSource time;

    MapStore(InstantSource time) {
        this.time = time;
    }

    @Override
    public boolean isDurable() {
        return false;
    }

    @Override
    public synchronized PutResult put(PayloadKey key, Envelope chunk) {
        if (isFinished(key)) {
            return PutResult.FINISHED;
        }
        Map<Integer, byte[]> chunks = chunks(key);
        payloads.put(key, new Payload(chunks, false, inDays(29)));
        return chunks.putIfAbsent(chunk.index(), chunk.toBytes()) == null ? PutResult.STORED : PutResult.DUPLICATE;
    }

    @Override
    public synchronized Set<Integer> indexes(PayloadKey key) {
        return Set.copyOf(chunks(key).keySet());
    }

    @Override
    public synchronized Optional<Envelope> get(PayloadKey key, int index) {
        return Optional.ofNullable(chunks(key).get(index)).map(Envelope::fromBytes);
    }

    @Override
    public synchronized void renew(PayloadKey key) {
        payloads.computeIfPresent(
                key, (same, old) -> old.finished() ? old : new Payload(old.chunks(), false, inDays(29)));
    }

    @Override
    public synchronized void finish(PayloadKey key) {
        payloads.put(key, new Payload(Map.of(), true, inDays(1)));
    }

    @Override
    public synchronized boolean isFinished(PayloadKey key) {
        return payloads.containsKey(key) && payloads.get(key).finished();
    }

    @Override
    public synchronized void removeExpired() {
        payloads.values().removeIf(payload -> payload.expiry().isBefore(time.instant()));
    }

    private Map<Integer, byte[]> chunks(PayloadKey key) {
        return payloads.containsKey(key) ? payloads.get(key).chunks() : new HashMap<>();
    }

    private Instant inDays(int days) {
        return time.instant().plus(Duration.ofDays(days));
    }
}
