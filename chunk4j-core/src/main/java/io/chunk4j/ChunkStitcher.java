package io.chunk4j;

import static java.util.Objects.requireNonNull;

import io.chunk4j.internal.Bounded;
import io.chunk4j.internal.Checks;
import io.chunk4j.internal.Defaults;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Stitches chunks in memory, within limits on time, groups and bytes. Thread-safe; it starts no thread.
 *
 * <p>Each payload is returned once: the ids of the last 100,000 finished groups are remembered, and their late
 * duplicates ignored. A dropped group is forgotten, so sending all its chunks again completes it.
 */
public final class ChunkStitcher implements Stitcher {

    private static final int REMEMBERED_IDS = 100_000;

    private final Duration maxStitchTime;
    private final int maxGroups;
    private final int maxPayloadBytes;
    private final long maxPendingBytes;
    private final Consumer<DroppedGroup> onDropped;
    private final Clock clock;

    private final Map<UUID, StitchGroup> groups = new LinkedHashMap<>();
    private final Set<UUID> finished = new LinkedHashSet<>();
    private long pendingBytes;

    private ChunkStitcher(Builder builder) {
        maxStitchTime = builder.maxStitchTime;
        maxGroups = builder.maxStitchingGroups;
        maxPayloadBytes = builder.maxStitchedByteSize;
        maxPendingBytes = builder.maxPendingByteSize;
        onDropped = builder.onDropped;
        clock = builder.clock;
    }

    @Override
    public Optional<byte[]> stitch(Chunk chunk) {
        List<DroppedGroup> dropped = new ArrayList<>();
        try {
            return Optional.ofNullable(add(chunk, dropped)).map(ChunkStitcher::join);
        } finally {
            report(dropped);
        }
    }

    /** Drops the groups whose time is up. {@link #stitch} does so too; call this when chunks may stop arriving. */
    public void dropExpired() {
        List<DroppedGroup> dropped = new ArrayList<>();
        expire(dropped);
        report(dropped);
    }

    private synchronized @Nullable StitchGroup add(Chunk chunk, List<DroppedGroup> dropped) {
        expire(dropped);
        if (finished.contains(chunk.groupId())) {
            return null;
        }
        StitchGroup group = groups.computeIfAbsent(chunk.groupId(), id -> new StitchGroup(chunk, clock.instant()));
        pendingBytes += group.add(chunk);
        if (group.byteSize() > maxPayloadBytes) {
            dropped.add(remove(group).dropped(DropCause.TOO_LARGE));
            throw new PayloadTooLargeException(
                    "Group " + group.id, group.byteSize(), maxPayloadBytes, "maxStitchedByteSize");
        }
        if (group.isComplete()) {
            finished.add(group.id);
            Bounded.dropEldest(finished, REMEMBERED_IDS);
            return remove(group);
        }
        while (groups.size() > maxGroups) {
            dropped.add(remove(oldest()).dropped(DropCause.TOO_MANY_GROUPS));
        }
        while (pendingBytes > maxPendingBytes) {
            dropped.add(remove(oldest()).dropped(DropCause.NO_SPACE));
        }
        return null;
    }

    private synchronized void expire(List<DroppedGroup> dropped) {
        Instant now = clock.instant();
        while (!groups.isEmpty() && Duration.between(oldest().started, now).compareTo(maxStitchTime) > 0) {
            dropped.add(remove(oldest()).dropped(DropCause.TIMED_OUT));
        }
    }

    private StitchGroup oldest() {
        return groups.values().iterator().next();
    }

    private StitchGroup remove(StitchGroup group) {
        groups.remove(group.id);
        pendingBytes -= group.heapSize();
        return group;
    }

    private void report(List<DroppedGroup> dropped) {
        for (DroppedGroup group : dropped) {
            try {
                onDropped.accept(group);
            } catch (RuntimeException e) {
                // Thrown on, it would take the place of a payload that is already marked as returned.
                log().log(Level.WARNING, "The onDropped callback failed for " + group, e);
            }
        }
    }

    private static byte[] join(StitchGroup group) {
        ByteBuffer payload = ByteBuffer.allocate((int) group.byteSize());
        group.slices().forEach(payload::put);
        return payload.array();
    }

    private static Logger log() {
        return System.getLogger(ChunkStitcher.class.getName());
    }

    /** Sets a stitcher's limits. Every limit has a default, and must be positive. */
    public static final class Builder {

        private Duration maxStitchTime = Defaults.MAX_STITCH_TIME;
        private int maxStitchingGroups = Defaults.MAX_PENDING_PAYLOADS;
        private int maxStitchedByteSize = Defaults.MAX_PAYLOAD_SIZE;
        private long maxPendingByteSize = Defaults.maxMemory();
        private Consumer<DroppedGroup> onDropped = group -> log().log(Level.WARNING, "Gave up on " + group);
        private Clock clock = Clock.systemUTC();

        /** Starts from the defaults. */
        public Builder() {}

        /** Sets how long after its first chunk a group is dropped. The default is 5 minutes. */
        public Builder maxStitchTime(Duration time) {
            maxStitchTime = Checks.positive("maxStitchTime", time);
            return this;
        }

        /** Sets how many groups may be unfinished; past it the oldest is dropped. The default is 10,000. */
        public Builder maxStitchingGroups(int groups) {
            maxStitchingGroups = Checks.positive("maxStitchingGroups", groups);
            return this;
        }

        /** Sets the size of the largest payload, in bytes. The default is 128 MiB. */
        public Builder maxStitchedByteSize(int bytes) {
            maxStitchedByteSize = Checks.positive("maxStitchedByteSize", bytes);
            return this;
        }

        /**
         * Sets the bytes that unfinished groups may hold together, counting 80 for each chunk beside its data; past it
         * the oldest is dropped. The default is a third of the heap.
         */
        public Builder maxPendingByteSize(long bytes) {
            maxPendingByteSize = Checks.positive("maxPendingByteSize", bytes);
            return this;
        }

        /** Sets what is told of each dropped group, on the calling thread and under no lock. The default logs a warning. */
        public Builder onDropped(Consumer<DroppedGroup> callback) {
            onDropped = requireNonNull(callback, "callback");
            return this;
        }

        /** Sets the clock that times groups. */
        public Builder clock(Clock clock) {
            this.clock = requireNonNull(clock, "clock");
            return this;
        }

        /** Returns a stitcher with these limits. */
        public ChunkStitcher build() {
            return new ChunkStitcher(this);
        }
    }
}
