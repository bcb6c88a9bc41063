package io.chunk4j.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.ZstdOutputStream;
import io.chunk4j.Chunk;
import io.chunk4j.ChunkStitcher;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.DropCause;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.Stitcher;
import io.chunk4j.testing.Child;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SmallHeapTest {

    @Test
    void forgedSizesBombsAndFloodsAreRefusedUnder128MiBAndTrafficGoesOn(@TempDir Path folder) throws IOException {
        assertThat(Child.run(folder, Receiver.class)).contains("Traffic goes on");
    }

    @Test
    void aPayloadThatCompressesUnevenlyIsChoppedWithinThreeTimesItsSize(@TempDir Path folder) throws IOException {
        // A small young generation leaves the heap in one piece.
        assertThat(Child.run(folder, Sender.class, "-Xmn4m", "-XX:ActiveProcessorCount=16"))
                .contains("ZSTD");
    }

    static final class Sender {

        public static void main(String[] arguments) {
            byte[] payload = new byte[40 << 20];
            new Random(7).nextBytes(payload);
            Arrays.fill(payload, 0, payload.length / 8, (byte) 0);
            System.out.println(EnvelopeChopper.forBytes(1 << 20)
                    .chop(payload)
                    .get(0)
                    .payload()
                    .compression());
        }
    }

    /** Any failed assertion, and any OutOfMemoryError, ends it with an error. */
    static final class Receiver {

        private static final int LIMIT = 16 << 20;
        private static final int GIBIBYTE = 1 << 30;

        private final List<DropCause> dropped = new ArrayList<>();
        private final Stitcher chunks = new ChunkStitcher.Builder()
                .onDropped(group -> dropped.add(group.cause()))
                .build();
        private final EnvelopeStitcher envelopes = new EnvelopeStitcher(chunks, LIMIT);

        public static void main(String[] arguments) throws IOException {
            Receiver receiver = new Receiver();
            receiver.forgedHeaders();
            receiver.bombs();
            receiver.floods();
            byte[] payload = new byte[LIMIT];
            Envelope sound = EnvelopeChopper.forBytes(1 << 20).chop(payload).get(0);
            assertThat(receiver.envelopes.stitch(sound)).contains(payload);
            System.out.println("Traffic goes on");
        }

        private void forgedHeaders() {
            String start = "chunk4j:1:" + Forgeries.ID + ":0:";
            for (String claim : List.of("2147483648:none:9:9", "2:zstd:100000000000:9", "2147483647:none:9:9")) {
                assertThatThrownBy(() -> Envelope.fromText(Forgeries.repaired(start + claim + ":00000000:utf8:0:x")))
                        .isInstanceOf(CorruptChunkException.class)
                        .hasMessageContaining("claims");
            }
            InputStream lengthAlone = new ByteArrayInputStream(new byte[] {0x7F, 0, 0, 0, 1});
            assertThatThrownBy(() -> Frames.read(lengthAlone, Integer.MAX_VALUE))
                    .isInstanceOf(CorruptChunkException.class);
        }

        private void bombs() throws IOException {
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            try (OutputStream zstd = new ZstdOutputStream(out, 1)) {
                byte[] zeros = new byte[1 << 20];
                for (int i = 0; i < 256; i++) {
                    zstd.write(zeros);
                }
            }
            byte[] bomb = out.toByteArray();
            refuse(bomb, GIBIBYTE, PayloadTooLargeException.class, "allowed by maxPayloadSize");
            refuse(bomb, LIMIT, CorruptChunkException.class, "its zstd frames say otherwise");

            // The same blocks under a frame header that joins in the lie: magic, flags, window, size.
            byte[] lying = ByteBuffer.allocate(bomb.length + 4)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .put(bomb, 0, 4)
                    .put((byte) 0x80)
                    .put(bomb[5])
                    .putInt(LIMIT)
                    .put(bomb, 6, bomb.length - 6)
                    .array();
            refuse(lying, LIMIT, CorruptChunkException.class, "Destination buffer is too small");
        }

        private static void refuse(byte[] data, int size, Class<?> error, String reason) {
            Envelope forged = Envelope.fromBytes(Forgeries.binary(1, 0, 1, size, data.length, 0, data));
            EnvelopeStitcher fresh = new EnvelopeStitcher(new ChunkStitcher.Builder().build(), LIMIT);
            assertThatThrownBy(() -> fresh.stitch(forged)).isInstanceOf(error).hasMessageContaining(reason);
        }

        private void floods() {
            for (int i = 0; i < 2_500_000; i++) {
                chunks.stitch(new Chunk(Forgeries.ID, i, Integer.MAX_VALUE, new byte[0]));
            }
            assertThat(dropped).containsOnly(DropCause.NO_SPACE);
            for (int i = 0; i < 150_000; i++) {
                PayloadInfo claim = new PayloadInfo(new UUID(1, i), 1 << 20, Compression.NONE, LIMIT, LIMIT, 0);
                envelopes.stitch(new Envelope(claim, 1, new byte[1000], 0, 1000));
            }
            assertThat(dropped).contains(DropCause.TOO_MANY_GROUPS);
        }
    }
}
