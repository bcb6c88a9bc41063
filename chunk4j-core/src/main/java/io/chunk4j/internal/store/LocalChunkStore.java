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
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/**
 * Keeps chunks on the heap and, past its share of that, in temporary files. It is not durable, so its chunks stay
 * unacknowledged on the broker.
 *
 * <p>Any thread may call it. This object's monitor guards the entries, the finished ids, the two totals and
 * {@code closed}, and is never held while a file is written, read or deleted. So a slow disk delays only the call that
 * needs it. A file counts as used from before it is written until after it is deleted, and is listed only in between.
 * {@code open} is taken before the monitor: each put shares it and {@link #close} takes it alone, so that no file is
 * written into a directory that is being removed.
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
    private final ReadWriteLock open = new ReentrantReadWriteLock();
    private long memory;
    private long disk;
    private boolean closed;

    public LocalChunkStore(long maxMemory, long maxDisk, Path spillParent, Retention retention, Clock clock) {
        this(maxMemory, maxDisk, new SpillDirectory(spillParent), retention, clock);
    }

    LocalChunkStore(long maxMemory, long maxDisk, SpillDirectory spill, Retention retention, Clock clock) {
        this.maxMemory = maxMemory;
        this.maxDisk = maxDisk;
        this.retention = retention;
        this.clock = clock;
        this.spill = spill;
    }

    @Override
    public boolean isDurable() {
        return false;
    }

    @Override
    public PutResult put(PayloadKey key, Envelope chunk) {
        open.readLock().lock();
        try {
            return putOnHeapOrReserveDisk(key, chunk).orElseGet(() -> putOnDisk(key, chunk));
        } finally {
            open.readLock().unlock();
        }
    }

    /** Returns nothing if the chunk needs a file. Its room on disk is then reserved. */
    private synchronized Optional<PutResult> putOnHeapOrReserveDisk(PayloadKey key, Envelope chunk) {
        if (closed) {
            throw new ChunkException("The local store is closed");
        }
        Optional<PutResult> needless = whyNeedless(key, chunk.index());
        if (needless.isPresent()) {
            return needless;
        }
        int size = chunk.dataSize();
        if (memory + size <= maxMemory) {
            memory += size;
            return Optional.of(list(key, chunk.index(), new Slot(chunk, null, size)));
        }
        if (disk + size > maxDisk) {
            throw new ChunkException("The local store is full, with " + memory + " bytes on the heap and " + disk
                    + " on disk. Raise chunk4j.stitch.max-memory or chunk4j.stitch.max-disk.");
        }
        disk += size;
        return Optional.empty();
    }

    private PutResult putOnDisk(PayloadKey key, Envelope chunk) {
        Slot slot = null;
        try {
            slot = new Slot(null, spill.write(chunk.toBytes()), chunk.dataSize());
        } catch (IOException e) {
            throw new ChunkException("Could not spill a chunk to disk. Check chunk4j.stitch.spill-directory: " + e, e);
        } finally {
            if (slot == null) {
                freeDisk(chunk.dataSize());
            }
        }
        // The payload may have been finished, or the chunk stored by another thread, while the file was written.
        PutResult result = list(key, chunk.index(), slot);
        if (result != PutResult.STORED) {
            deleteFiles(List.of(slot));
        }
        return result;
    }

    private synchronized PutResult list(PayloadKey key, int index, Slot slot) {
        return whyNeedless(key, index).orElseGet(() -> {
            entries.computeIfAbsent(key, absent -> new Entry()).slots.put(index, slot);
            renew(key);
            return PutResult.STORED;
        });
    }

    /** A duplicate renews its payload. */
    private synchronized Optional<PutResult> whyNeedless(PayloadKey key, int index) {
        if (finished.containsKey(key)) {
            return Optional.of(PutResult.FINISHED);
        }
        if (slot(key, index) == null) {
            return Optional.empty();
        }
        renew(key);
        return Optional.of(PutResult.DUPLICATE);
    }

    private synchronized @Nullable Slot slot(PayloadKey key, int index) {
        Entry entry = entries.get(key);
        return entry == null ? null : entry.slots.get(index);
    }

    @Override
    public synchronized Set<Integer> indexes(PayloadKey key) {
        Entry entry = entries.get(key);
        return entry == null ? Set.of() : Set.copyOf(entry.slots.keySet());
    }

    @Override
    public Optional<Envelope> get(PayloadKey key, int index) {
        Slot slot = slot(key, index);
        if (slot == null || slot.file() == null) {
            return Optional.ofNullable(slot).map(Slot::chunk);
        }
        try {
            return Optional.of(Envelope.fromBytes(Files.readAllBytes(slot.file())));
        } catch (NoSuchFileException | CorruptChunkException e) {
            // The broker still has the chunk. While the slot stayed, its redelivery would count as a duplicate.
            if (unlist(key, index, slot)) {
                LOG.log(Level.WARNING, "The spill file " + slot.file() + " of " + key + " was removed or damaged");
                deleteFiles(List.of(slot));
            }
            return Optional.empty();
        } catch (IOException e) {
            throw new ChunkException("Could not read a spilled chunk of " + key + ": " + e, e);
        }
    }

    private synchronized boolean unlist(PayloadKey key, int index, Slot slot) {
        Entry entry = entries.get(key);
        return entry != null && entry.slots.remove(index, slot);
    }

    @Override
    public synchronized void renew(PayloadKey key) {
        Entry entry = entries.get(key);
        if (entry != null) {
            entry.renewed = clock.instant();
        }
    }

    @Override
    public void finish(PayloadKey key) {
        List<Slot> removed;
        synchronized (this) {
            removed = remove(List.of(key));
            finished.putIfAbsent(key, clock.instant());
            Bounded.dropEldest(finished.keySet(), MAX_FINISHED_IDS);
        }
        deleteFiles(removed);
    }

    @Override
    public synchronized boolean isFinished(PayloadKey key) {
        return finished.containsKey(key);
    }

    /** Removes a payload's chunks without marking it finished: they are going back to the broker. */
    public void discard(PayloadKey key) {
        deleteFiles(remove(List.of(key)));
    }

    /** Frees the payloads' heap, and returns their slots, whose files the caller deletes outside the monitor. */
    private synchronized List<Slot> remove(List<PayloadKey> keys) {
        List<Slot> removed = new ArrayList<>();
        for (PayloadKey key : keys) {
            Entry entry = entries.remove(key);
            if (entry != null) {
                removed.addAll(entry.slots.values());
            }
        }
        memory -= removed.stream()
                .filter(slot -> slot.file() == null)
                .mapToLong(Slot::size)
                .sum();
        return removed;
    }

    private void deleteFiles(List<Slot> slots) {
        for (Slot slot : slots) {
            if (slot.file() != null) {
                SpillDirectory.delete(slot.file());
                freeDisk(slot.size());
            }
        }
    }

    private synchronized void freeDisk(int size) {
        disk -= size;
    }

    @Override
    public void removeExpired() {
        deleteFiles(removeExpiredAt(clock.instant()));
    }

    private synchronized List<Slot> removeExpiredAt(Instant now) {
        finished.values().removeIf(time -> time.plus(retention.finishedIds()).isBefore(now));
        return remove(entries.entrySet().stream()
                .filter(entry ->
                        entry.getValue().renewed.plus(retention.chunks()).isBefore(now))
                .map(Map.Entry::getKey)
                .toList());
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
    public void close() {
        open.writeLock().lock();
        try {
            deleteFiles(markClosed());
            spill.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            open.writeLock().unlock();
        }
    }

    private synchronized List<Slot> markClosed() {
        closed = true;
        return remove(List.copyOf(entries.keySet()));
    }
}
