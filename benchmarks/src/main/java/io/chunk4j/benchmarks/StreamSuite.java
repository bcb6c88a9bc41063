package io.chunk4j.benchmarks;

import static io.chunk4j.benchmarks.Data.MIB;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** Streams against arrays, streams under a small heap, and what encryption adds. */
record StreamSuite(Servers servers, Options options) {
    private static final String[] ENCRYPTED = {
        "chunk4j.encryption.active-key=a",
        "chunk4j.encryption.keys.a=" + Base64.getEncoder().encodeToString(Data.randomBytes(32))
    };

    void run() throws Exception {
        String bucket = servers.newBucket();
        try (SqsContender plain = new SqsContender(SqsContender.Kind.CHUNK4J_WITH_BUCKET, servers, bucket, 0, false);
                SqsContender encrypted =
                        new SqsContender(SqsContender.Kind.CHUNK4J_WITH_BUCKET, servers, bucket, 0, false, ENCRYPTED)) {
            Race.printHeading("Encryption, through a bucket", "payload", "encrypted ms", "in clear ms", "against it");
            List<String> json = List.of(Data.json(20 * MIB));
            // The JVM uses the processor's AES instructions only once it has compiled the cipher, which the second load
            // sees to.
            for (Map.Entry<String, List<String>> load : List.of(
                    Map.entry("20 MiB JSON, in a new JVM", json),
                    Map.entry("20 MiB random", List.of(Data.randomText(20 * MIB))),
                    Map.entry("20 MiB JSON", json),
                    Map.entry("200 messages of 1 KiB", SqsSuite.slices(Data.randomText(200 << 10), 1024)))) {

                print(
                        load.getKey(),
                        Race.run(
                                2 * options.rounds() + 1,
                                () -> encrypted.time(load.getValue()),
                                () -> plain.time(load.getValue())));
            }
            Race.printHeading("100 MiB through a bucket", "payload", "stream ms", "array ms", "against it");
            for (Map.Entry<String, byte[]> load : List.of(
                    Map.entry("JSON", Data.json(100 * MIB).getBytes(UTF_8)),
                    Map.entry("random", Data.randomBytes(100 * MIB)))) {
                byte[] payload = load.getValue();
                print(
                        load.getKey(),
                        Race.run(
                                options.rounds() / 2 + 1,
                                () -> plain.timeStream(payload),
                                () -> plain.time(List.of(payload))));
            }
        }
        Race.printHeading(
                "Streams of JSON, sent and received in one JVM with a heap of 256 MiB",
                "way",
                "MiB",
                "seconds",
                "most live heap, MiB");
        for (String way : List.of(bucket, "")) {
            Process child = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-Xmx256m",
                            SmallHeap.class.getName(),
                            servers.sqs().toString(),
                            servers.s3().toString(),
                            way)
                    .inheritIO()
                    .start();
            if (child.waitFor() != 0) {
                throw new IllegalStateException("The stream did not arrive");
            }
        }
    }

    private static void print(String name, List<Race.Times> times) {
        Race.printRow(name, times.get(0), times.get(1), times.get(0).against(times.get(1)));
    }
}
