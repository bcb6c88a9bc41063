package io.chunk4j.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.format.Room;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.testing.Pipeline;
import io.chunk4j.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded payloads through every stage of the pipeline, and the files that hold version 2 still. */
class Version2Test {
    private static final Path GOLDEN = Path.of("src/test/resources/golden/v2");

    @AutoClose
    private final Pipeline pipeline = new Pipeline();

    static IntStream seeds() {
        return IntStream.range(0, 120);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void everyCombinationFitsItsRoomAndComesBackInTheLowestVersionThatHoldsIt(int seed) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        boolean encrypted = random.nextBoolean();
        boolean stream = random.nextBoolean();
        boolean large = seed % 15 == 0;
        Room room = new Room(random.nextBoolean(), large ? 1 << 20 : random.nextInt(330, 2000), random.nextInt(100));
        byte[] payload = List.of(Samples.values())
                .get(random.nextInt(Samples.values().length))
                .of(random, large ? random.nextInt(2 << 20, 12 << 20) : random.nextInt(1 << random.nextInt(16)));

        List<Envelope> sent = pipeline.pack(
                Pipeline.route(random.nextBoolean(), encrypted, random.nextBoolean()), payload, stream, room);

        List<Envelope> received = sent.stream()
                .map(chunk -> room.text() ? Envelope.fromText(chunk.toText()) : Envelope.fromBytes(chunk.toBytes()))
                .toList();
        assertThat(received)
                .isEqualTo(sent)
                .allSatisfy(
                        chunk -> assertThat(room.text() ? chunk.toText().getBytes(UTF_8).length : chunk.binarySize())
                                .isLessThanOrEqualTo(room.size() - (chunk.isHead() ? room.headReserve() : 0)));
        assertThat(Arrays.equals(pipeline.onHeap(received), payload)
                        && Arrays.equals(pipeline.onDisk(received), payload))
                .isTrue();
        Manifest manifest = sent.get(0).manifest();
        if (!encrypted
                && manifest.object() == null
                && !(stream && (room.text() || manifest.packedSize() >= manifest.size()))) {
            assertThat(Arrays.equals(EnvelopeStitcher.assemble(sent.get(0).payload(), sent::get), payload))
                    .as("version 1 reads it")
                    .isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"stream", "object", "encrypted", "encrypted-parts", "encrypted-object"})
    void goldenFilesGiveTheirPayloadAndAreWrittenBackUnchanged(String name) throws IOException {
        Path folder = GOLDEN.resolve(name);
        List<Envelope> chunks = new ArrayList<>();
        for (int i = 0; Files.exists(folder.resolve(i + ".txt")); i++) {
            Envelope chunk = Envelope.fromText(Files.readString(folder.resolve(i + ".txt")));
            assertThat(folder.resolve(i + ".txt")).hasContent(chunk.toText());
            assertThat(folder.resolve(i + ".bin")).hasBinaryContent(chunk.toBytes());
            assertThat(Envelope.fromBytes(chunk.toBytes())).isEqualTo(chunk);
            chunks.add(chunk);
        }
        if (name.endsWith("object")) {
            pipeline.bucket.objects.put(
                    chunks.get(0).manifest().object().path(), Files.readAllBytes(folder.resolve("object")));
        }

        assertThat(folder.resolve("payload"))
                .hasBinaryContent(pipeline.onHeap(chunks))
                .hasBinaryContent(pipeline.onDisk(chunks));
        assertThatThrownBy(() -> EnvelopeStitcher.assemble(chunks.get(0).payload(), chunks::get))
                .hasMessageContaining("format version 2");
    }

    @Test
    void theManualShowsAGoldenFile() throws IOException {
        assertThat(Files.readString(Path.of("../docs/wire-format.md")))
                .contains(
                        Files.readString(GOLDEN.resolve("object/0.txt")),
                        Files.readString(GOLDEN.resolve("encrypted/0.txt")));
    }

    @Test
    void theLongestHeaderLeavesTheRoomThatWasCountedOn() {
        Manifest most = Manifest.of(
                UUID.randomUUID(),
                Manifest.MAX_COUNT,
                true,
                Manifest.MAX_SIZE,
                Manifest.MAX_SIZE,
                0,
                true,
                "k".repeat(32),
                null);
        Envelope last = Envelope.of(most, Manifest.MAX_COUNT - 1, Slice.of(new byte[0]));

        assertThat(Envelope.fromText(last.toText())).isEqualTo(last);
        assertThat(new Room(true, 1000, 0).headCapacity(2, false))
                .isLessThanOrEqualTo(1000 - last.toText().length());
        assertThat(new Room(false, 1000, 0).headCapacity(2, false)).isEqualTo(1000 - last.binarySize());
    }

    @Test
    void anAbsurdSizeIsRefusedBeforeAnythingIsRead() {
        pipeline.runtime.unpacker().streamFrom(Pipeline.QUEUE);
        Envelope absurd = Envelope.of(
                Manifest.of(UUID.randomUUID(), 2, false, 1L << 39, 1L << 39, 0, true, null, null),
                0,
                Slice.of(new byte[0]));

        assertThatThrownBy(() -> pipeline.runtime.unpacker().accept(Pipeline.QUEUE, Policy.DEFAULT, absurd, 0))
                .hasMessageContaining("chunk4j.max-payload-size");
        assertThatThrownBy(() -> pipeline.runtime
                        .unpacker()
                        .accept(
                                Pipeline.QUEUE,
                                Pipeline.route(true, false, false).policy(),
                                absurd,
                                0))
                .hasMessageContaining("chunk4j.stitch.max-disk");
    }

    @Test
    void dataThatInflatesPastItsClaimIsRefusedAtOnce() {
        List<Envelope> sound =
                pipeline.pack(Pipeline.route(true, false, false), new byte[40 << 20], true, new Room(true, 300, 0));
        Manifest was = sound.get(0).manifest();
        Manifest claim = Manifest.of(was.id(), was.count(), true, 1 << 20, was.packedSize(), 0, true, null, null);
        AtomicInteger read = new AtomicInteger();

        assertThatThrownBy(() -> pipeline.runtime
                        .unpacker()
                        .spool(
                                Pipeline.QUEUE,
                                claim,
                                index -> Envelope.of(
                                        claim,
                                        index,
                                        sound.get(read.getAndIncrement()).data()),
                                Instant.now()))
                .hasMessageContaining("does not unpack to its declared 1048576 bytes");

        assertThat(read.get()).isLessThan(sound.size() / 2);
    }
}
