package io.chunk4j.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The files are version 1 as it was released. A change that needs them edited needs a new version instead. */
class GoldenFilesTest {

    private static final Path GOLDEN = Path.of("src/test/resources/golden/v1");

    @ParameterizedTest
    @CsvSource({
        "empty, 1",
        "hello, 1",
        "unicode, 4",
        "bytes, 3",
        "zstd-one, 1",
        "zstd-parts, 3",
        "zstd-frames, 1",
        "cancelled, 1"
    })
    void everyFormIsReadAndWrittenAsItWasReleased(String name, int chunks) throws IOException {
        Path folder = GOLDEN.resolve(name);
        List<Envelope> envelopes = frames(folder);
        ByteArrayOutputStream frames = new ByteArrayOutputStream();

        assertThat(envelopes).hasSize(chunks);
        for (int i = 0; i < chunks; i++) {
            Envelope envelope = envelopes.get(i);
            String text = Files.readString(folder.resolve(i + ".txt"));
            byte[] binary = Files.readAllBytes(folder.resolve(i + ".bin"));
            assertThat(envelope).isEqualTo(Envelope.fromText(text)).isEqualTo(Envelope.fromBytes(binary));
            assertThat(envelope.toText()).isEqualTo(text);
            ByteArrayOutputStream streamed = new ByteArrayOutputStream();
            envelope.writeTo(streamed);
            assertThat(binary)
                    .isEqualTo(envelope.toBytes())
                    .isEqualTo(streamed.toByteArray())
                    .hasSize(envelope.binarySize());
            assertThat(envelope.isCancellation()).isEqualTo(name.equals("cancelled"));
            Frames.write(frames, envelope);
        }
        assertThat(folder.resolve("frames")).hasBinaryContent(frames.toByteArray());
    }

    @ParameterizedTest
    @ValueSource(strings = {"empty", "hello", "unicode", "bytes", "zstd-one", "zstd-parts", "zstd-frames"})
    void releasedChunksGiveTheirPayload(String name) throws IOException {
        List<Envelope> envelopes = frames(GOLDEN.resolve(name));

        assertThat(GOLDEN.resolve(name).resolve("payload"))
                .hasBinaryContent(EnvelopeStitcher.assemble(envelopes.get(0).payload(), envelopes::get));
    }

    @Test
    void theManualShowsAGoldenFile() throws IOException {
        assertThat(Files.readString(Path.of("../docs/wire-format.md")))
                .contains(Files.readString(GOLDEN.resolve("hello/0.txt")));
    }

    private static List<Envelope> frames(Path folder) throws IOException {
        return FrameFuzzer.read(new TricklingStream(Files.readAllBytes(folder.resolve("frames"))));
    }
}
