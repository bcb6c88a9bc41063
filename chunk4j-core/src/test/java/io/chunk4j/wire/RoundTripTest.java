package io.chunk4j.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.ChunkStitcher;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.testing.Samples;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RoundTripTest {

    private static final Pattern REFUSED_BY_SQS =
            Pattern.compile("[^\\t\\n\\r\\x20-\\x{D7FF}\\x{E000}-\\x{FFFD}\\x{10000}-\\x{10FFFF}]");

    private final Random random = new Random(1);

    @ParameterizedTest
    @EnumSource
    void textFormsFitHaveOnlyCharactersThatSqsAcceptsAndGiveThePayloadBack(Samples kind) {
        check(kind, 113, EnvelopeChopper::forText, (envelope, limit) -> {
            String text = envelope.toText();
            byte[] wire = text.getBytes(UTF_8);
            assertThat(wire.length).isLessThanOrEqualTo(limit);
            assertThat(text).doesNotContainPattern(REFUSED_BY_SQS).matches(Envelope::isEnvelope);
            return Envelope.fromText(new String(wire, UTF_8));
        });
    }

    @ParameterizedTest
    @EnumSource
    void binaryFormsFitAndGiveThePayloadBack(Samples kind) {
        check(kind, BinaryForm.HEADER_SIZE, EnvelopeChopper::forBytes, (envelope, limit) -> {
            byte[] wire = envelope.toBytes();
            assertThat(wire.length).isLessThanOrEqualTo(limit);
            // A bridge may change the form on the way.
            return Envelope.fromText(Envelope.fromBytes(wire).toText());
        });
    }

    private void check(
            Samples kind,
            int header,
            IntFunction<EnvelopeChopper> choppers,
            BiFunction<Envelope, Integer, Envelope> transport) {
        for (int round = 0; round < 120; round++) {
            // The last rounds are large enough for compression to be decided by a sample.
            boolean large = round >= 117;
            int room = large ? 100_000 : 4 + random.nextInt(round % 2 == 0 ? 8 : 500);
            int reserve = random.nextBoolean() ? 0 : random.nextInt(room - 3);
            int size = large ? 600_000 : Math.max(0, room * random.nextInt(5) + random.nextInt(-5, 6));
            byte[] payload = kind.of(random, size);
            List<Envelope> arrived = choppers
                    .apply(header + room)
                    .withHeadReserve(reserve)
                    .withCompression(round % 3 == 0 ? Compression.NONE : Compression.ZSTD)
                    .chop(payload)
                    .stream()
                    .map(sent -> transport.apply(sent, header + room - (sent.isHead() ? reserve : 0)))
                    .toList();

            assertThat(EnvelopeStitcher.assemble(arrived.get(0).payload(), arrived::get))
                    .isEqualTo(payload);
            assertThat(stitchTwiceShuffled(arrived)).containsExactly(payload);
        }
    }

    private List<byte[]> stitchTwiceShuffled(List<Envelope> envelopes) {
        List<Envelope> traffic = new ArrayList<>(envelopes);
        traffic.addAll(envelopes);
        Collections.shuffle(traffic, random);
        EnvelopeStitcher stitcher = new EnvelopeStitcher(new ChunkStitcher.Builder().build(), 1 << 20);
        return traffic.stream().map(stitcher::stitch).flatMap(Optional::stream).toList();
    }

    @Test
    void theLongestHeaderIsExactlyAsLongAsTheChopperAssumes() {
        PayloadInfo largest = new PayloadInfo(
                Forgeries.ID,
                PayloadInfo.MAX_COUNT,
                Compression.NONE,
                Manifest.MAX_ARRAY_SIZE,
                Manifest.MAX_ARRAY_SIZE,
                -1);
        Envelope last = new Envelope(largest, PayloadInfo.MAX_COUNT - 1, new byte[0], 0, 0);

        assertThat(last.toText()).hasSize(113);
        assertThat(Envelope.fromText(last.toText())).isEqualTo(last);
    }
}
