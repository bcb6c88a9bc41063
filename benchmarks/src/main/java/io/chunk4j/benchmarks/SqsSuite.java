package io.chunk4j.benchmarks;

import static io.chunk4j.benchmarks.Data.MIB;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** From {@code SqsTemplate.send} to the listener: chunk4j, the S3 Extended Client, and bare messages. */
record SqsSuite(Servers servers, Options options) {

    /** Leaves room for the attributes that {@code SqsTemplate} adds. */
    private static final int BARE_SIZE = MIB - 1024;

    private static final int SMALL_MESSAGES = 200;

    void run() throws Exception {
        for (String delay : options.list("delays")) {
            String bucket = servers.newBucket();
            int millis = Integer.parseInt(delay);
            try (SqsContender ours = new SqsContender(SqsContender.Kind.CHUNK4J, servers, bucket, millis, true);
                    SqsContender s3 =
                            new SqsContender(SqsContender.Kind.EXTENDED_CLIENT, servers, bucket, millis, true);
                    SqsContender plain = new SqsContender(SqsContender.Kind.PLAIN, servers, bucket, millis, true)) {
                Race.printHeading(
                        servers.name() + ", " + millis + " ms added to each request",
                        "payload",
                        "chunk4j ms",
                        "Extended Client ms",
                        "against it",
                        "no starter ms",
                        "against it");
                if (options.has("sqs")) {
                    large(ours, s3, plain);
                }
                if (options.has("small")) {
                    List<String> small = slices(Data.randomText(SMALL_MESSAGES * 1024), 1024);
                    List<Race.Times> times =
                            Race.run(4 * options.rounds() + 1, () -> ours.time(small), () -> plain.time(small));
                    Race.printRow(
                            SMALL_MESSAGES + " messages of 1 KiB",
                            times.get(0),
                            "",
                            "",
                            times.get(1),
                            times.get(0).against(times.get(1)));
                }
            }
        }
    }

    private void large(SqsContender ours, SqsContender s3, SqsContender plain) throws Exception {
        // The servers and the JVM take far longer to warm up than one race's few rounds.
        List<String> warmUp =
                IntStream.range(0, 40).mapToObj(i -> Data.json((4 << 20) + i)).toList();
        for (int i = 0; i < 2; i++) {
            ours.time(warmUp);
            s3.time(warmUp);
        }
        for (int size : List.of(5, 20)) {
            String json = Data.json(size * MIB);
            List<String> alone = chunksAlone(json);
            List<Race.Times> times = Race.run(
                    2 * options.rounds() + 1,
                    () -> ours.time(List.of(json)),
                    () -> s3.time(List.of(json)),
                    () -> plain.time(alone));
            printThree(
                    String.format(Locale.ROOT, "%d MiB JSON (compresses %.1fx)", size, Data.compressionRatio(json)),
                    times);
        }
        for (int size : List.of(5, 20)) {
            String text = Data.randomText(size * MIB);
            List<String> bare = slices(text, BARE_SIZE);
            List<Race.Times> times = Race.run(
                    options.rounds(),
                    () -> ours.time(List.of(text)),
                    () -> s3.time(List.of(text)),
                    () -> plain.time(bare));
            printThree(size + " MiB incompressible", times);
        }
        if (options.file().isPresent()) {
            byte[] bytes = Files.readAllBytes(options.file().get());
            String text = new String(bytes, UTF_8);
            boolean isText = bytes.length > MIB && Arrays.equals(text.getBytes(UTF_8), bytes);
            againstS3(
                    "the given file, " + bytes.length + " bytes, as " + (isText ? "text" : "bytes"),
                    isText ? text : bytes,
                    ours,
                    s3);
        }
        String ten = Data.json(10 * MIB);
        String hundred = Data.json(100 * MIB);
        List<Race.Times> times =
                Race.run(options.rounds() / 2 + 1, () -> ours.time(List.of(ten)), () -> ours.time(List.of(hundred)));
        Race.printRow("10 MiB JSON", times.get(0), "", "", "", "");
        Race.printRow(
                "100 MiB JSON (" + times.get(0).against(times.get(1)) + " the time)", times.get(1), "", "", "", "");
    }

    private void againstS3(String name, Object payload, SqsContender ours, SqsContender s3) throws Exception {
        List<Race.Times> times =
                Race.run(options.rounds(), () -> ours.time(List.of(payload)), () -> s3.time(List.of(payload)));
        Race.printRow(name, times.get(0), times.get(1), times.get(0).against(times.get(1)), "", "");
    }

    private static void printThree(String name, List<Race.Times> times) {
        Race.Times ours = times.get(0);
        Race.printRow(name, ours, times.get(1), ours.against(times.get(1)), times.get(2), ours.against(times.get(2)));
    }

    /** Returns the chunks that hold data. Sent as they are, they take the time that no tuning of chunk4j can save. */
    private static List<String> chunksAlone(String payload) {
        return EnvelopeChopper.forText(BARE_SIZE).chop(payload.getBytes(UTF_8)).stream()
                .filter(chunk -> chunk.dataSize() > 0)
                .map(Envelope::toText)
                .toList();
    }

    static List<String> slices(String text, int size) {
        return IntStream.iterate(0, from -> from < text.length(), from -> from + size)
                .mapToObj(from -> text.substring(from, Math.min(text.length(), from + size)))
                .toList();
    }
}
