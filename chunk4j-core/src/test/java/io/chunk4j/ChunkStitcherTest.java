package io.chunk4j;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.testing.Race;
import io.chunk4j.testing.Samples;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ChunkStitcherTest {

    private final Random random = new Random(1);
    private final Chopper chopper = ChunkChopper.ofByteSize(10);
    private final Stitcher stitcher = new ChunkStitcher.Builder().build();

    @Test
    void returnsThePayloadForTheChunkThatCompletesItAndNeverAgain() {
        byte[] payload = Samples.RANDOM.of(random, 25);
        List<Chunk> chunks = chopper.chop(payload);

        assertThat(stitch(Stream.of(0, 0, 2).map(chunks::get).toList())).isEmpty();
        assertThat(stitcher.stitch(chunks.get(1))).contains(payload);
        assertThat(stitch(chunks)).isEmpty();
    }

    @Test
    void returnsAnEmptyPayloadOnce() {
        Chunk only = chopper.chop(new byte[0]).get(0);

        assertThat(stitch(List.of(only, only))).containsExactly(new byte[0]);
    }

    @Test
    void stitchesShuffledDuplicatedAndInterleavedGroups() {
        List<byte[]> payloads = payloads();
        List<Chunk> traffic = new ArrayList<>();
        for (byte[] payload : payloads) {
            chopper.chop(payload).forEach(chunk -> traffic.addAll(Collections.nCopies(random.nextInt(1, 4), chunk)));
        }
        Collections.shuffle(traffic, random);

        assertThat(stitch(traffic)).containsExactlyInAnyOrderElementsOf(payloads);
    }

    @Test
    void returnsEachPayloadToOneOfManyThreadsThatAllHaveEveryChunk() throws Exception {
        List<byte[]> payloads = payloads();
        List<Chunk> chunks =
                payloads.stream().map(chopper::chop).flatMap(List::stream).toList();
        AtomicInteger seed = new AtomicInteger();

        List<List<byte[]>> results = Race.of(8, () -> {
            List<Chunk> own = new ArrayList<>(chunks);
            Collections.shuffle(own, new Random(seed.incrementAndGet()));
            return stitch(own);
        });

        assertThat(results.stream().flatMap(List::stream)).containsExactlyInAnyOrderElementsOf(payloads);
    }

    @Test
    void refusesAChunkThatContradictsItsGroupAndKeepsTheGroup() {
        byte[] payload = Samples.RANDOM.of(random, 20);
        List<Chunk> chunks = chopper.chop(payload);
        UUID id = chunks.get(0).groupId();
        stitcher.stitch(chunks.get(0));

        assertThatThrownBy(() -> stitcher.stitch(new Chunk(id, 1, 3, new byte[10])))
                .isInstanceOf(CorruptChunkException.class)
                .hasMessageContaining("contradicts its group, which has 2 chunks");
        assertThatThrownBy(() -> stitcher.stitch(new Chunk(id, 0, 2, new byte[10])))
                .isInstanceOf(CorruptChunkException.class)
                .hasMessageContaining("differs from an earlier chunk");
        assertThat(stitcher.stitch(chunks.get(1))).contains(payload);
    }

    private List<byte[]> payloads() {
        return IntStream.range(0, 200)
                .mapToObj(size -> Samples.RANDOM.of(random, size))
                .toList();
    }

    private List<byte[]> stitch(List<Chunk> chunks) {
        return chunks.stream().map(stitcher::stitch).flatMap(Optional::stream).toList();
    }
}
