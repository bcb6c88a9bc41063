package io.chunk4j.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.compress.ZstdCodec;
import io.chunk4j.testing.Samples;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EnvelopeChopperTest {

    private final Random random = new Random(1);
    private final EnvelopeChopper chopper = EnvelopeChopper.forText(256 << 10);

    @Test
    void compressibleJsonBecomesOneChunk() {
        assertThat(chopper.chop(Samples.JSON.of(random, 1 << 20)))
                .singleElement()
                .matches(head -> head.isHead() && head.payload().compression() == Compression.ZSTD);
    }

    @Test
    void aPayloadOfSeveralChunksHasAnEmptyHeadAndPartsOfAboutOneSize() {
        List<Envelope> chunks = chopper.chop(Samples.RANDOM.of(random, 600_000));

        assertThat(chunks).extracting(Envelope::index).containsExactly(0, 1, 2, 3, 4);
        assertThat(chunks.get(0).dataSize()).isZero();
        assertThat(chunks.subList(1, 5)).allMatch(part -> Math.abs(part.dataSize() - 150_000) < 20);
        assertThat(chunks.get(0).payload().compression()).isEqualTo(Compression.NONE);
    }

    @ParameterizedTest
    @EnumSource(names = {"ASCII", "UNICODE"})
    void textThatDoesNotCompressGrowsByLessThanOnePercent(Samples kind) {
        byte[] payload = kind.of(random, 1 << 20);

        assertThat(chopper.chop(payload).stream()
                        .mapToLong(chunk -> Texts.utf8Length(chunk.toText()))
                        .sum())
                .isLessThan((long) (payload.length * 1.01));
    }

    @Test
    void samplesThatFlatterThePayloadDoNotDamageIt() {
        byte[] payload = Samples.RANDOM.of(random, 1 << 20);
        for (int i = 0; i < 16; i++) {
            int from = (payload.length - 8192) * i / 15;
            Arrays.fill(payload, from, from + 8192, (byte) 0);
        }
        assertThat(ZstdCodec.estimateRatio(payload)).isLessThan(0.01);

        List<Envelope> chunks = chopper.chop(payload);

        assertThat(chunks.get(0).payload().compression()).isEqualTo(Compression.ZSTD);
        assertThat(EnvelopeStitcher.assemble(chunks.get(0).payload(), chunks::get))
                .isEqualTo(payload);
    }

    @Test
    void compressionCanBeSwitchedOffAndEqualSlicesStillGiveDistinctBodies() {
        List<Envelope> chunks = chopper.withCompression(Compression.NONE).chop(new byte[1 << 20]);

        assertThat(chunks.stream().map(chunk -> chunk.toText().hashCode()))
                .hasSize(7)
                .doesNotHaveDuplicates();
    }

    @Test
    void refusesASizeWithNoRoomForData() {
        assertThatThrownBy(() -> EnvelopeChopper.forText(116)).hasMessageContaining("at least 117 bytes, but has 116");
        assertThatThrownBy(() -> EnvelopeChopper.forBytes(49)).hasMessageContaining("at least 50 bytes, but has 49");
        assertThatThrownBy(() -> chopper.withHeadReserve(Integer.MAX_VALUE)).hasMessageContaining("are reserved");
    }

    @Test
    void refusesAPayloadThatNeedsMoreChunksThanTheFormatAllows() {
        EnvelopeChopper tiny = EnvelopeChopper.forBytes(50).withCompression(Compression.NONE);

        assertThatThrownBy(() -> tiny.chop(new byte[4 * PayloadInfo.MAX_COUNT]))
                .isInstanceOf(ChunkException.class)
                .hasMessageContaining("more than 1048576 envelopes of 50 bytes");
    }
}
