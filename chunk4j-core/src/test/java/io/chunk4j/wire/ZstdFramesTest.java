package io.chunk4j.wire;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.compress.ZstdCodec;
import io.chunk4j.internal.compress.ZstdCompressor;
import io.chunk4j.internal.compress.ZstdFrame;
import io.chunk4j.testing.Samples;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ZstdFramesTest {

    private static final int FRAME = ZstdCompressor.FRAME_SIZE;

    private final Random random = new Random(7);

    @ParameterizedTest
    @CsvSource({"-1, 1", "0, 1", "1, 2"})
    void aPayloadGetsASecondFrameOnlyPastTheSizeOfOne(int beyond, int frames) {
        byte[] payload = Arrays.copyOf(Samples.JSON.of(random, FRAME + 1), FRAME + beyond);

        assertThat(roundTrip(payload)).hasSize(frames);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void aFrameThatCompressesFarWorseThanTheOthersArrivesWhole(int dense) {
        byte[] payload = Arrays.copyOf(Samples.JSON.of(random, 3 * FRAME), 3 * FRAME);
        System.arraycopy(Samples.RANDOM.of(random, FRAME), 0, payload, dense * FRAME, FRAME);

        List<ZstdFrame> frames = roundTrip(payload);

        assertThat(frames).hasSize(3);
        assertThat(frames.get(dense).length()).isGreaterThan(FRAME);
    }

    @ParameterizedTest
    @ValueSource(strings = {"x.x.", ".x.x", "xx..", "..xx", "x..x", ".xx."})
    void framesThatOutgrowTheirSharesFitWheneverAllOfThemTogetherDo(String dense) {
        byte[] payload = new byte[dense.length() * FRAME];
        for (int i = 0; i < dense.length(); i++) {
            int length = dense.charAt(i) == 'x' ? FRAME : FRAME / 8;
            System.arraycopy(Samples.RANDOM.of(random, length), 0, payload, i * FRAME, length);
        }
        int needed = roundTrip(payload).stream().mapToInt(ZstdFrame::length).sum();

        Slice tight = requireNonNull(ZstdCompressor.compress(payload, needed + 100));

        assertThat(Arrays.mismatch(stitch(payload, Arrays.copyOf(tight.bytes(), tight.length())), payload))
                .isEqualTo(-1);
        assertThat(ZstdCompressor.compress(payload, needed - 1)).isNull();
        assertThat(ZstdCompressor.compress(payload, 0)).isNull();
    }

    @Test
    void framesThatTogetherAreTooLargeAreNotUsed() {
        byte[] payload = Samples.RANDOM.of(random, FRAME + 1);

        assertThat(ZstdCompressor.compress(payload, payload.length - 3)).isNull();
    }

    @Test
    void aCommonPoolThatIsFullOfBlockedTasksHoldsNoneOfManyCallersUp() throws InterruptedException {
        int workers = ForkJoinPool.getCommonPoolParallelism();
        CountDownLatch started = new CountDownLatch(workers);
        Semaphore gate = new Semaphore(0);
        try {
            for (int i = 0; i < workers; i++) {
                ForkJoinPool.commonPool().execute(() -> {
                    started.countDown();
                    gate.acquireUninterruptibly();
                });
            }
            started.await();

            byte[] payload = new byte[2 * FRAME + 1];
            Runnable caller = () -> IntStream.range(0, 10).forEach(round -> roundTrip(payload));
            CompletableFuture<?>[] callers = IntStream.range(0, 8)
                    .mapToObj(i -> CompletableFuture.runAsync(caller, task -> new Thread(task).start()))
                    .toArray(CompletableFuture<?>[]::new);

            assertThat(CompletableFuture.allOf(callers)).succeedsWithin(Duration.ofMinutes(1));
        } finally {
            gate.release(workers);
        }
    }

    @Test
    void anotherWritersFramesAreReadWhateverTheirSizesAndBlocks() {
        List<Samples> kinds = List.of(Samples.values());
        for (int round = 0; round < 40; round++) {
            ByteArrayOutputStream payload = new ByteArrayOutputStream();
            ByteArrayOutputStream packed = new ByteArrayOutputStream();
            for (int frame = 0; frame < 6; frame++) {
                // The last keeps the whole smaller than the payload, as the format requires.
                byte[] content = frame == 5
                        ? new byte[1 << 20]
                        : kinds.get(random.nextInt(kinds.size())).of(random, random.nextInt(1 << random.nextInt(19)));
                try (ZstdCompressCtx context = new ZstdCompressCtx()) {
                    packed.writeBytes(context.setLevel(random.nextInt(1, 5))
                            .setChecksum(random.nextBoolean())
                            .compress(content));
                }
                payload.writeBytes(content);
            }

            assertThat(stitch(payload.toByteArray(), packed.toByteArray())).isEqualTo(payload.toByteArray());
        }
    }

    @Test
    void anotherWritersFramesMayBeLargerThanOurs() {
        byte[] half = Samples.JSON.of(random, FRAME + 1000);
        byte[] payload = repeated(half, 2);

        assertThat(half.length).isGreaterThan(FRAME);
        assertThat(Arrays.mismatch(stitch(payload, repeated(Zstd.compress(half), 2)), payload))
                .isEqualTo(-1);
    }

    @Test
    void framesThatAreCutOrDoNotAddUpAreRefused() {
        byte[] half = Samples.JSON.of(random, 2000);
        byte[] frame = Zstd.compress(half);
        byte[] payload = repeated(half, 2);
        byte[] packed = repeated(frame, 2);
        assertThat(stitch(payload, packed)).isEqualTo(payload);

        for (int length = 0; length < packed.length; length++) {
            assertRefused(payload, Arrays.copyOf(packed, length), "does not inflate to its declared");
        }
        assertRefused(payload, frame, "its zstd frames say otherwise");
        assertRefused(payload, repeated(frame, 3), "its zstd frames say otherwise");
        assertRefused(payload, Arrays.copyOf(packed, packed.length + 9), "zstd frame 2 is cut, or is not a frame");
    }

    @Test
    void aFlippedBitInAnyFrameGivesThePayloadOrOurOwnError() {
        byte[] half = Samples.JSON.of(random, 600);
        byte[] payload = repeated(half, 2);
        byte[] packed = repeated(Zstd.compress(half), 2);
        int refused = 0;
        for (int bit = 0; bit < packed.length * 8; bit++) {
            byte[] damaged = packed.clone();
            damaged[bit / 8] ^= (byte) (1 << (bit % 8));
            try {
                assertThat(stitch(payload, damaged)).isEqualTo(payload);
            } catch (CorruptChunkException e) {
                refused++;
            }
        }

        assertThat(refused).isGreaterThan(packed.length * 7);
    }

    @Test
    void theNumberOfFramesIsBounded() {
        byte[] content = new byte[100];
        byte[] frame = Zstd.compress(content);
        int most = ZstdFrame.MAX_COUNT;

        assertThat(stitch(repeated(content, most), repeated(frame, most))).hasSize(most * content.length);
        assertRefused(repeated(content, most + 1), repeated(frame, most + 1), "more than 1024 zstd frames");
    }

    /** Returns the frames, having checked that both chunk4j and zstd alone make the payload of them. */
    private static List<ZstdFrame> roundTrip(byte[] payload) {
        List<Envelope> chunks = EnvelopeChopper.forBytes(100_000).chop(payload);
        PayloadInfo info = chunks.get(0).payload();
        byte[] packed = chunks.get(0).buffer;
        byte[] plainly = new byte[payload.length];
        Zstd.decompressByteArray(plainly, 0, plainly.length, packed, 0, info.packedSize());

        assertThat(Arrays.mismatch(plainly, payload)).isEqualTo(-1);
        assertThat(Arrays.mismatch(EnvelopeStitcher.assemble(info, chunks::get), payload))
                .isEqualTo(-1);
        return ZstdFrame.of(new ZstdCodec.Declared(info.id(), info.size(), info.packedSize()), packed, 0);
    }

    private static byte[] stitch(byte[] payload, byte[] packed) {
        Envelope head = Envelope.fromBytes(
                Forgeries.binary(1, 0, 1, payload.length, packed.length, Forgeries.crc(payload), packed));
        return EnvelopeStitcher.assemble(head.payload(), index -> head);
    }

    private static void assertRefused(byte[] payload, byte[] packed, String cause) {
        assertThatThrownBy(() -> stitch(payload, packed))
                .isInstanceOf(CorruptChunkException.class)
                .hasMessageContaining(cause);
    }

    private static byte[] repeated(byte[] bytes, int times) {
        ByteBuffer all = ByteBuffer.allocate(bytes.length * times);
        IntStream.range(0, times).forEach(i -> all.put(bytes));
        return all.array();
    }
}
