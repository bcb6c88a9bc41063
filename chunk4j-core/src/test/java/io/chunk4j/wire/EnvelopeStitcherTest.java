package io.chunk4j.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.ChunkStitcher;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.testing.Race;
import io.chunk4j.testing.Samples;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EnvelopeStitcherTest {

    private static final byte[] HALF = {1, 2};
    private static final byte[] WHOLE = {1, 2, 1, 2};

    private final EnvelopeStitcher stitcher = new EnvelopeStitcher(new ChunkStitcher.Builder().build(), 1000);

    @Test
    void refusesAChunkThatDescribesItsPayloadDifferentlyAndKeepsTheOthers() {
        Envelope head = chunk(0, HALF, Forgeries.crc(WHOLE));
        Envelope liar = chunk(1, HALF, 0);
        stitcher.stitch(head);

        assertThatThrownBy(() -> stitcher.stitch(liar))
                .isInstanceOf(CorruptChunkException.class)
                .hasMessageContaining("contradicts its payload");
        assertThatThrownBy(() -> EnvelopeStitcher.assemble(head.payload(), List.of(head, liar)::get))
                .hasMessageContaining("contradicts its payload");
        assertThatThrownBy(() -> EnvelopeStitcher.assemble(head.payload(), index -> head))
                .hasMessageContaining("where index 1");
        assertThat(stitcher.stitch(chunk(1, HALF, Forgeries.crc(WHOLE)))).contains(WHOLE);
    }

    @ParameterizedTest
    @CsvSource({"1, have 3 bytes", "3, have 5 bytes", "2, fails its checksum after stitching"})
    void refusesSoundChunksThatDoNotMakeTheDeclaredPayload(int lastSize, String reason) {
        List<Envelope> chunks =
                List.of(chunk(0, HALF, Forgeries.crc(WHOLE)), chunk(1, new byte[lastSize], Forgeries.crc(WHOLE)));

        assertThatThrownBy(() -> chunks.forEach(stitcher::stitch))
                .isInstanceOf(CorruptChunkException.class)
                .hasMessageContaining(reason);
        assertThatThrownBy(() -> EnvelopeStitcher.assemble(chunks.get(0).payload(), chunks::get))
                .isInstanceOf(CorruptChunkException.class)
                .hasMessageContaining(reason);
    }

    @Test
    void appliesItsLimitToTheInflatedSize() {
        EnvelopeChopper chopper = EnvelopeChopper.forBytes(100);

        assertThat(stitcher.stitch(chopper.chop(new byte[1000]).get(0))).contains(new byte[1000]);
        assertThatThrownBy(() -> stitcher.stitch(chopper.chop(new byte[1001]).get(0)))
                .isInstanceOf(PayloadTooLargeException.class)
                .hasMessageContaining("1001 bytes, more than the 1000 allowed by maxPayloadSize");
    }

    @Test
    void ignoresACancellation() {
        Envelope head = chunk(0, HALF, Forgeries.crc(WHOLE));
        stitcher.stitch(head);

        assertThat(stitcher.stitch(Envelope.cancellationOf(head.payload()))).isEmpty();
        assertThat(stitcher.stitch(chunk(1, HALF, Forgeries.crc(WHOLE)))).contains(WHOLE);
    }

    @Test
    void returnsEachPayloadToOneOfManyThreads() throws Exception {
        Random random = new Random(1);
        List<byte[]> payloads =
                Stream.generate(() -> Samples.JSON.of(random, 900)).limit(100).toList();
        List<Envelope> chunks = payloads.stream()
                .map(EnvelopeChopper.forBytes(60)::chop)
                .flatMap(List::stream)
                .toList();

        List<List<byte[]>> results = Race.of(
                8,
                () -> chunks.stream()
                        .map(stitcher::stitch)
                        .flatMap(Optional::stream)
                        .toList());

        assertThat(results.stream().flatMap(List::stream)).containsExactlyInAnyOrderElementsOf(payloads);
    }

    private static Envelope chunk(int index, byte[] data, int checksum) {
        return Envelope.fromBytes(Forgeries.binary(0, index, 2, WHOLE.length, WHOLE.length, checksum, data));
    }
}
