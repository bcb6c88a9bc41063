package io.chunk4j.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Replays the inputs that the fuzzer kept. The targets throw when one of their rules is broken. */
class FuzzCorpusTest {

    static Stream<Path> corpus() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of("src/test/resources/corpus"))) {
            return files.filter(Files::isRegularFile).sorted().toList().stream();
        }
    }

    @ParameterizedTest
    @MethodSource("corpus")
    void givesAChunkOrOurOwnException(Path file) throws IOException {
        byte[] input = Files.readAllBytes(file);

        assertThatCode(() -> EnvelopeFuzzer.fuzzerTestOneInput(input)).doesNotThrowAnyException();
        assertThatCode(() -> FrameFuzzer.fuzzerTestOneInput(input)).doesNotThrowAnyException();
    }

    @Test
    void repairedChecksumsGetAChangedEnvelopePastTheParsers() {
        Envelope sound =
                EnvelopeChopper.forText(200).chop("abc".getBytes(UTF_8)).get(0);
        byte[] binary = sound.toBytes();
        binary[binary.length - 1] = 'x';

        assertThat(Envelope.fromText(Forgeries.repaired(sound.toText().replaceFirst("c$", "x"))))
                .isEqualTo(Envelope.fromBytes(Forgeries.repaired(binary)))
                .isNotEqualTo(sound);
    }
}
