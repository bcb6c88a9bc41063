package io.chunk4j.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.ChunkException;
import io.chunk4j.testing.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ZstdUnavailableTest {

    @Test
    void warnsOnceSendsUncompressedAndExplainsWhatItCannotRead(@TempDir Path folder) throws IOException {
        Path notADirectory = Files.createFile(folder.resolve("file"));

        String output = Child.run(folder, WithoutZstd.class, "-DZstdTempFolder=" + notADirectory);

        assertThat(output).containsOnlyOnce("payloads are sent uncompressed").contains("Sent as NONE");
    }

    static final class WithoutZstd {

        public static void main(String[] arguments) throws IOException {
            byte[] payload = new byte[1 << 20];
            for (EnvelopeChopper chopper : List.of(EnvelopeChopper.forText(9999), EnvelopeChopper.forBytes(9999))) {
                List<Envelope> chunks = chopper.chop(payload);
                assertThat(EnvelopeStitcher.assemble(chunks.get(0).payload(), chunks::get))
                        .isEqualTo(payload);
                System.out.println("Sent as " + chunks.get(0).payload().compression());
            }
            Envelope compressed =
                    Envelope.fromText(Files.readString(Path.of("src/test/resources/golden/v1/zstd-one/0.txt")));
            assertThatThrownBy(() -> EnvelopeStitcher.assemble(compressed.payload(), index -> compressed))
                    .isExactlyInstanceOf(ChunkException.class)
                    .hasMessageContainingAll("cannot be loaded here", "-DZstdTempFolder");
        }
    }
}
