package io.chunk4j.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DamagedEnvelopeTest {

    static Stream<Envelope> envelopes() throws IOException {
        List<Envelope> wide = new ArrayList<>();
        for (String name : List.of("stream/1", "encrypted/0", "encrypted-object/0")) {
            wide.add(Envelope.fromText(Files.readString(Path.of("src/test/resources/golden/v2/" + name + ".txt"))));
        }
        return Stream.concat(
                wide.stream(),
                Stream.of(Samples.JSON, Samples.UNICODE, Samples.RANDOM)
                        .map(kind -> EnvelopeChopper.forText(200).chop(kind.of(new Random(1), 300)))
                        .flatMap(chunks -> chunks.stream().limit(2)));
    }

    @ParameterizedTest
    @MethodSource("envelopes")
    void noFlippedBitOrCutGetsPastTheBinaryForm(Envelope envelope) {
        for (byte[] damaged : damage(envelope.toBytes())) {
            assertThatThrownBy(() -> Envelope.fromBytes(damaged)).isInstanceOf(CorruptChunkException.class);
        }
    }

    @ParameterizedTest
    @MethodSource("envelopes")
    void noFlippedBitOrCutChangesTheTextFormOrPassesItOffAsAnOrdinaryMessage(Envelope envelope) {
        for (byte[] damaged : damage(envelope.toText().getBytes(UTF_8))) {
            String text = new String(damaged, UTF_8);
            assertThat(Envelope.isEnvelope(text)).as(text).isEqualTo(text.length() >= "chunk4j:".length());
            refusedOrUnchanged(envelope, () -> Envelope.fromText(text));
        }
    }

    @ParameterizedTest
    @MethodSource("envelopes")
    void noRandomEditChangesEitherForm(Envelope envelope) {
        Random random = new Random(2);
        for (int round = 0; round < 500; round++) {
            String text = edit(envelope.toText(), random);
            byte[] bytes =
                    edit(new String(envelope.toBytes(), ISO_8859_1), random).getBytes(ISO_8859_1);

            refusedOrUnchanged(envelope, () -> Envelope.fromText(text));
            refusedOrUnchanged(envelope, () -> Envelope.fromBytes(bytes));
        }
    }

    @Test
    void anUnknownVersionSaysToUpgrade() {
        byte[] binary = Forgeries.binary(0, 0, 1, 0, 0, 0, new byte[0]);
        binary[4] = 3;

        assertThatThrownBy(() -> Envelope.fromBytes(binary)).hasMessageContainingAll("version 3", "Upgrade");
        assertThatThrownBy(() -> Envelope.fromText("chunk4j:3:anything"))
                .hasMessageContainingAll("version 3", "Upgrade");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "chunk4j", "chunk4j is a library", "Chunk4j: a library", " chunk4j:1:", "{\"chunk4j:\":1}"})
    void ordinaryTextIsNotAnEnvelope(String text) {
        assertThat(Envelope.isEnvelope(text)).isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "0, 0, 0, 4, 4, claims 0 chunks",
        "0, 0, -2147483648, 4, 4, claims 2147483648 chunks",
        "0, 0, 1048577, 2000000, 2000000, claims 1048577 chunks",
        "0, 0, 6, 4, 4, cannot be",
        "0, 0, 1, 5, 4, cannot be",
        "1, 0, 1, 4, 4, cannot be",
        "1, 0, 1, 2147483647, 4, cannot be",
        "1, 0, 1, -1, -2, cannot be",
        "2, 0, 1, 4, 4, unknown codec 2",
        "0, 1, 1, 4, 4, index 1",
        "0, -2, 1, 4, 4, index -2",
        "0, 0, 1, 3, 3, and 4 bytes"
    })
    void refusesImpossibleNumbersEvenUnderASoundChecksum(
            int codec, int index, int count, int size, int packedSize, String reason) {
        byte[] forged = Forgeries.binary(codec, index, count, size, packedSize, 0, new byte[4]);

        assertThatThrownBy(() -> Envelope.fromBytes(forged))
                .isInstanceOf(CorruptChunkException.class)
                .hasMessageContaining(reason);
    }

    /** Some edits change nothing, such as those to base64's padding. */
    private static void refusedOrUnchanged(Envelope original, Supplier<Envelope> parser) {
        try {
            assertThat(parser.get()).isEqualTo(original);
        } catch (CorruptChunkException refused) {
            assertThat(refused.getMessage()).matches("[ -~]{20,400}").doesNotContain("customer");
        }
    }

    private static List<byte[]> damage(byte[] sound) {
        List<byte[]> damaged = new ArrayList<>();
        for (int at = 0; at < sound.length; at++) {
            damaged.add(Arrays.copyOf(sound, at));
            for (int bit = 0; bit < 8; bit++) {
                byte[] flipped = sound.clone();
                flipped[at] ^= (byte) (1 << bit);
                damaged.add(flipped);
            }
        }
        return damaged;
    }

    private static String edit(String sound, Random random) {
        StringBuilder text = new StringBuilder(sound);
        for (int edits = random.nextInt(1, 4); edits > 0; edits--) {
            int at = random.nextInt(text.length() + 1);
            int from = random.nextInt(sound.length() - 3);
            text.replace(at, at + random.nextInt(4), sound.substring(from, from + random.nextInt(4)));
        }
        return text.toString();
    }
}
