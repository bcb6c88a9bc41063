package io.chunk4j.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.ChunkChopper;
import io.chunk4j.ChunkStitcher;
import io.chunk4j.Stitcher;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import io.chunk4j.wire.EnvelopeStitcher;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** The core on 20 MiB in chunks of 1 MiB, against the two copies that any chop and stitch must make. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 7, time = 1)
@Fork(
        value = 1,
        jvmArgs = {"-Xms3g", "-Xmx3g", "-XX:+AlwaysPreTouch"})
public class CoreBenchmark {

    private final byte[] json = Data.json(20 * Data.MIB).getBytes(UTF_8);

    @Benchmark
    public void twoPlainCopies(Blackhole sink) {
        byte[] copy = json.clone();
        sink.consume(copy);
        sink.consume(copy.clone());
    }

    @Benchmark
    public void chopAndStitch(Blackhole sink) {
        Stitcher stitcher = new ChunkStitcher.Builder().build();
        ChunkChopper.ofByteSize(Data.MIB).chop(json).forEach(chunk -> sink.consume(stitcher.stitch(chunk)));
    }

    @Benchmark
    public byte[] binaryEnvelopes() {
        return roundTrip(
                EnvelopeChopper.forBytes(Data.MIB).withCompression(Compression.NONE),
                chunk -> Envelope.fromBytes(chunk.toBytes()));
    }

    @Benchmark
    public byte[] textEnvelopes() {
        return roundTrip(
                EnvelopeChopper.forText(Data.MIB).withCompression(Compression.NONE),
                chunk -> Envelope.fromText(chunk.toText()));
    }

    @Benchmark
    public byte[] textEnvelopesWithZstd() {
        return roundTrip(EnvelopeChopper.forText(Data.MIB), chunk -> Envelope.fromText(chunk.toText()));
    }

    private byte[] roundTrip(EnvelopeChopper chopper, UnaryOperator<Envelope> wire) {
        List<Envelope> chunks = chopper.chop(json).stream().map(wire).toList();
        return EnvelopeStitcher.assemble(chunks.get(0).payload(), chunks::get);
    }
}
