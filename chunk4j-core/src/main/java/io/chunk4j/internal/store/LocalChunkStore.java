package io.chunk4j.internal.store;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.Bounded;
import io.chunk4j.internal.settings.Retention;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps chunks on the heap and, past its share of that, in temporary files. It is not durable, so its chunks stay
 * unacknowledged on the broker.
 */
public final class LocalChunkStore implements ChunkStore, AutoCloseable {

    private static final Logger LOG = System.getLogger(LocalChunkStore.class.getName());
    private static final int MAX_FINISHED_IDS = 50_000;

    /** A chunk on the heap or in a file. */
    private record Slot(@Nullable Envelope chunk, @Nullable Path file, int size) {}

    private static final class Entry {
        final Map<Integer, Slot> slots = new HashMap<>();
        Instant renewed = Instant.MIN;
    }

    private final long maxMemory;
    private final long maxDisk;
    private final Retention retention;
    private final Clock clock;
    private final SpillDirectory spill;

    private final Map<PayloadKey, Entry> entries = new HashMap<>();
    private final Map<PayloadKey, Instant> finished = new LinkedHashMap<>();
    private long memory;
    private long disk;
    private boolean closed;

    public LocalChunkStore(long maxMemory, long maxDisk, Path spillParent, Retention retention, Clock clock) {
        this.maxMemory = maxMemory;
        this.maxDisk = maxDisk;
        this.retention = retention;
        this.clock = clock;
        this.spill = new SpillDirectory(spillParent);
    }

    @Override
    public boolean isDurable() {
        return false;
    }

    @Override
    public synchronized PutResult put(PayloadKey key, Envelope chunk) {
        if (closed) {
            throw new ChunkException("The local store is closed");
        }
        if (finished.containsKey(key)) {
            return PutResult.FINISHED;
        }
        Entry entry = entries.get(key);
        if (entry != null && entry.slots.containsKey(chunk.index())) {
            renew(key);
            return PutResult.DUPLICATE;
        }
        Slot slot = place(chunk);
        entries.computeIfAbsent(key, absent -> new Entry()).slots.put(chunk.index(), slot);
        renew(key);
        return PutResult.STORED;
    }

    private Slot place(Envelope chunk) {
        int size = chunk.dataSize();
        if (memory + size <= maxMemory) {
            memory += size;
            return new Slot(chunk, null, size);
        }
        if (disk + size > maxDisk) {
            throw new ChunkException("The local store is full, with " + memory + " bytes on the heap and " + disk
                    + " on disk. Raise chunk4j.stitch.max-memory or chunk4j.stitch.max-disk.");
        }
        try {
            Slot slot = new Slot(null, spill.write(chunk.toBytes()), size);
            disk += size;
            return slot;
        } catch (IOException e) {
            throw new ChunkException("Could not spill a chunk to disk. Check chunk4j.stitch.spill-directory: " + e, e);
        }
    }

    @Override
    public synchronized Set<Integer> indexes(PayloadKey key) {
        Entry entry = entries.get(key);
        return entry == null ? Set.of() : Set.copyOf(entry.slots.keySet());
    }

    @Override
    public Optional<Envelope> get(PayloadKey key, int index) {
        Slot slot;
        synchronized (this) {
            Entry entry = entries.get(key);
            slot = entry == null ? null : entry.slots.get(index);
        }
        if (slot == null || slot.file() == null) {
            return Optional.ofNullable(slot).map(Slot::chunk);
        }
        try {
            return Optional.of(Envelope.fromBytes(Files.readAllBytes(slot.file())));
        } catch (NoSuchFileException | CorruptChunkException e) {
            // The broker still has the chunk. While the slot stayed, its redelivery would count as a duplicate.
            forget(key, index, slot);
            return Optional.empty();
        } catch (IOException e) {
            throw new ChunkException("Could not read a spilled chunk of " + key + ": " + e, e);
        }
    }

    private synchronized void forget(PayloadKey key, int index, Slot slot) {
        Entry entry = entries.get(key);
        if (entry != null && entry.slots.remove(index, slot)) {
            LOG.log(Level.WARNING, "The spill file " + slot.file() + " of " + key + " was removed or damaged");
            free(slot);
        }
    }

    @Override
    public synchronized void renew(PayloadKey key) {
        Entry entry = entries.get(key);
        if (entry != null) {
            entry.renewed = clock.instant();
        }
    }

    @Override
    public synchronized void finish(PayloadKey key) {
        discard(key);
        finished.putIfAbsent(key, clock.instant());
        Bounded.dropEldest(finished.keySet(), MAX_FINISHED_IDS);
    }

    @Override
    public synchronized boolean isFinished(PayloadKey key) {
        return finished.containsKey(key);
    }

    /** Removes a payload's chunks without marking it finished: they are going back to the broker. */
    public synchronized void discard(PayloadKey key) {
        Entry entry = entries.remove(key);
        if (entry != null) {
            entry.slots.values().forEach(this::free);
        }
    }

    private void free(Slot slot) {
        if (slot.file() == null) {
            memory -= slot.size();
        } else {
            disk -= slot.size();
            SpillDirectory.delete(slot.file());
        }
    }

    @Override
    public synchronized void removeExpired() {
        Instant now = clock.instant();
        finished.values().removeIf(time -> time.plus(retention.finishedIds()).isBefore(now));
        entries.entrySet().stream()
                .filter(entry ->
                        entry.getValue().renewed.plus(retention.chunks()).isBefore(now))
                .map(Map.Entry::getKey)
                .toList()
                .forEach(this::discard);
    }

    /** Returns the bytes of data that fit, on the heap and on disk together. */
    public long capacity() {
        return maxMemory + maxDisk;
    }

    public synchronized long memoryUsed() {
        return memory;
    }

    public synchronized long diskUsed() {
        return disk;
    }

    @Override
    public synchronized void close() {
        closed = true;
        List.copyOf(entries.keySet()).forEach(this::discard);
        try {
            spill.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
