package io.chunk4j;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.testing.Samples;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChunkChopperTest {

    @ParameterizedTest
    @CsvSource({"0, 1, 0", "1, 1, 1", "9, 1, 9", "10, 1, 10", "11, 2, 1", "30, 3, 10", "31, 4, 1"})
    void fillsEveryChunkButTheLast(int size, int count, int lastSize) {
        byte[] payload = Samples.RANDOM.of(new Random(size), size);

        List<Chunk> chunks = ChunkChopper.ofByteSize(10).chop(payload);

        assertThat(chunks).hasSize(count);
        for (int i = 0; i < count; i++) {
            byte[] slice = Arrays.copyOfRange(payload, i * 10, i * 10 + (i == count - 1 ? lastSize : 10));
            assertThat(chunks.get(i)).isEqualTo(new Chunk(chunks.get(0).groupId(), i, count, slice));
        }
    }

    @Test
    void givesTheSamePayloadANewIdEachTime() {
        Chopper chopper = ChunkChopper.ofByteSize(10);

        assertThat(chopper.chop(new byte[1]).get(0).groupId())
                .isNotEqualTo(chopper.chop(new byte[1]).get(0).groupId());
    }

    @Test
    void copiesThePayloadEvenWhenItFitsInOneChunk() {
        byte[] payload = {1, 2};
        List<Chunk> chunks = ChunkChopper.ofByteSize(Integer.MAX_VALUE).chop(payload);

        payload[0] = 9;

        assertThat(chunks).singleElement().extracting(Chunk::bytes).isEqualTo(new byte[] {1, 2});
    }

    @ParameterizedTest
    @ValueSource(ints = {0, -1})
    void refusesASizeThatHoldsNothing(int size) {
        assertThatThrownBy(() -> ChunkChopper.ofByteSize(size)).hasMessage("byteSize must be positive, but is " + size);
    }
}
