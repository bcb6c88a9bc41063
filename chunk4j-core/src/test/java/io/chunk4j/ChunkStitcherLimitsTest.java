package io.chunk4j;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.testing.ManualTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ChunkStitcherLimitsTest {

    private static final Duration MINUTE = Duration.ofMinutes(1);
    private static final UUID FIRST = new UUID(0, 1);
    private static final UUID SECOND = new UUID(0, 2);
    private static final UUID THIRD = new UUID(0, 3);

    private final ManualTime time = new ManualTime();
    private final List<DroppedGroup> dropped = new ArrayList<>();
    private final ChunkStitcher.Builder builder = new ChunkStitcher.Builder()
            .clock(time.clock())
            .maxStitchTime(MINUTE)
            .onDropped(dropped::add);

    @Test
    void dropsAGroupWhoseTimeIsUpCountedFromItsFirstChunk() {
        ChunkStitcher stitcher = builder.build();
        stitcher.stitch(chunk(FIRST, 1, 5));
        time.move(MINUTE);
        stitcher.stitch(chunk(FIRST, 3, 5));
        assertThat(dropped).isEmpty();

        time.move(Duration.ofMillis(1));
        stitcher.stitch(chunk(SECOND, 0, 2));

        assertThat(dropped).containsExactly(new DroppedGroup(FIRST, DropCause.TIMED_OUT, List.of(0, 2, 4)));
    }

    @Test
    void completesADroppedGroupOnlyWhenAllItsChunksComeAgain() {
        ChunkStitcher stitcher = builder.build();
        stitcher.stitch(chunk(FIRST, 0, 2));
        time.move(MINUTE.multipliedBy(2));

        assertThat(stitcher.stitch(chunk(FIRST, 1, 2))).isEmpty();
        assertThat(stitcher.stitch(chunk(FIRST, 0, 2))).contains(new byte[2000]);
    }

    @Test
    void dropsTheOldestOfTooManyGroupsButNotForAPayloadOfOneChunk() {
        ChunkStitcher stitcher = builder.maxStitchingGroups(2).build();
        stitcher.stitch(chunk(FIRST, 0, 2));
        stitcher.stitch(chunk(SECOND, 0, 2));
        assertThat(stitcher.stitch(chunk(new UUID(0, 4), 0, 1))).isPresent();
        assertThat(dropped).isEmpty();

        stitcher.stitch(chunk(THIRD, 0, 2));

        assertThat(dropped).containsExactly(new DroppedGroup(FIRST, DropCause.TOO_MANY_GROUPS, List.of(1)));
        assertThat(stitcher.stitch(chunk(SECOND, 1, 2))).isPresent();
    }

    @Test
    void dropsTheOldestGroupWhenSpaceRunsOutAndChargesNothingForDuplicates() {
        ChunkStitcher stitcher = builder.maxPendingByteSize(2500).build();
        Stream.of(FIRST, SECOND, SECOND, FIRST).forEach(id -> stitcher.stitch(chunk(id, 1, 2)));
        assertThat(dropped).isEmpty();

        stitcher.stitch(chunk(THIRD, 0, 2));

        assertThat(dropped).containsExactly(new DroppedGroup(FIRST, DropCause.NO_SPACE, List.of(0)));
    }

    @Test
    void countsEmptyChunksAgainstTheSpace() {
        ChunkStitcher stitcher = builder.maxPendingByteSize(10_000).build();

        IntStream.range(0, 200).forEach(i -> stitcher.stitch(new Chunk(FIRST, i, Integer.MAX_VALUE, new byte[0])));

        assertThat(dropped).extracting(DroppedGroup::cause).containsExactly(DropCause.NO_SPACE);
    }

    @Test
    void acceptsAPayloadAtTheSizeLimitAndDropsOneOverIt() {
        ChunkStitcher stitcher = builder.maxStitchedByteSize(2000).build();
        stitcher.stitch(chunk(FIRST, 0, 2));
        assertThat(stitcher.stitch(chunk(FIRST, 1, 2))).isPresent();
        stitcher.stitch(chunk(SECOND, 0, 3));

        assertThatThrownBy(() -> stitcher.stitch(new Chunk(SECOND, 1, 3, new byte[1001])))
                .isInstanceOf(PayloadTooLargeException.class)
                .hasMessageContaining("2001 bytes, more than the 2000 allowed by maxStitchedByteSize");
        assertThat(dropped).containsExactly(new DroppedGroup(SECOND, DropCause.TOO_LARGE, List.of(2)));
    }

    @Test
    void tenThousandExpiredGroupsGiveAllTheirSpaceBack() {
        ChunkStitcher stitcher = builder.maxPendingByteSize(10_000 * 1080).build();
        for (int round = 1; round <= 2; round++) {
            for (int i = 0; i < 10_000; i++) {
                stitcher.stitch(chunk(new UUID(round, i), 0, 2));
            }
            time.move(MINUTE.multipliedBy(2));
            stitcher.dropExpired();
        }

        assertThat(dropped).hasSize(20_000).allMatch(group -> group.cause() == DropCause.TIMED_OUT);
    }

    @Test
    void aFailingCallbackDoesNotCostThePayloadInHand() {
        ChunkStitcher stitcher = builder.onDropped(group -> {
                    dropped.add(group);
                    throw new IllegalStateException("broken callback");
                })
                .build();
        stitcher.stitch(chunk(FIRST, 0, 2));
        stitcher.stitch(chunk(SECOND, 0, 2));
        time.move(MINUTE.multipliedBy(2));

        assertThat(stitcher.stitch(chunk(THIRD, 0, 1))).isPresent();
        assertThat(dropped).extracting(DroppedGroup::groupId).containsExactly(FIRST, SECOND);
    }

    @Test
    void otherThreadsCanStitchWhileTheCallbackRuns() {
        AtomicReference<Stitcher> stitcher = new AtomicReference<>();
        List<Optional<byte[]>> meanwhile = new ArrayList<>();
        stitcher.set(builder.maxStitchingGroups(1)
                .onDropped(group -> meanwhile.add(
                        CompletableFuture.supplyAsync(() -> stitcher.get().stitch(chunk(THIRD, 0, 1)))
                                .orTimeout(1, TimeUnit.MINUTES)
                                .join()))
                .build());

        stitcher.get().stitch(chunk(FIRST, 0, 2));
        stitcher.get().stitch(chunk(SECOND, 0, 2));

        assertThat(meanwhile).singleElement().matches(Optional::isPresent);
    }

    @Test
    void namesALimitThatIsNotPositive() {
        assertThatThrownBy(() -> builder.maxStitchTime(Duration.ZERO)).hasMessageStartingWith("maxStitchTime must");
        assertThatThrownBy(() -> builder.maxStitchingGroups(0)).hasMessageStartingWith("maxStitchingGroups must");
        assertThatThrownBy(() -> builder.maxStitchedByteSize(-1)).hasMessageStartingWith("maxStitchedByteSize must");
        assertThatThrownBy(() -> builder.maxPendingByteSize(0)).hasMessageStartingWith("maxPendingByteSize must");
    }

    private static Chunk chunk(UUID id, int index, int count) {
        return new Chunk(id, index, count, new byte[1000]);
    }
}
