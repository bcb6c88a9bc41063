package io.chunk4j.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import io.chunk4j.internal.compress.ZstdCompressor;
import io.chunk4j.testing.Child;
import io.chunk4j.testing.Samples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A JVM may give native code a copy of an array, and write all of it back. Java 17 does under {@code -Xcheck:jni}. */
class CopiedArraysTest {

    @ParameterizedTest
    @ValueSource(classes = {Compressing.class, Inflating.class})
    void framesMadeSideBySideDoNotOverwriteEachOther(Class<?> side, @TempDir Path folder) throws IOException {
        assertThat(Child.run(
                        folder,
                        side,
                        "-Xcheck:jni",
                        "-Xmx256m",
                        "-Djava.util.concurrent.ForkJoinPool.common.parallelism=3"))
                .contains("Intact");
    }

    private static byte[] payload() {
        return Samples.JSON.of(new Random(7), 5 * ZstdCompressor.FRAME_SIZE);
    }

    static final class Compressing {

        public static void main(String[] arguments) {
            byte[] payload = payload();
            for (int round = 0; round < 3; round++) {
                Envelope head = EnvelopeChopper.forBytes(1 << 20).chop(payload).get(0);
                byte[] plainly = new byte[payload.length];
                Zstd.decompressByteArray(
                        plainly,
                        0,
                        plainly.length,
                        head.buffer,
                        0,
                        head.payload().packedSize());
                assertThat(Arrays.mismatch(plainly, payload)).isEqualTo(-1);
            }
            System.out.println("Intact");
        }
    }

    static final class Inflating {

        public static void main(String[] arguments) {
            byte[] payload = payload();
            List<Envelope> chunks = EnvelopeChopper.forBytes(1 << 20).chop(payload);
            for (int round = 0; round < 3; round++) {
                byte[] stitched = EnvelopeStitcher.assemble(chunks.get(0).payload(), chunks::get);
                assertThat(Arrays.mismatch(stitched, payload)).isEqualTo(-1);
            }
            System.out.println("Intact");
        }
    }
}
