package io.chunk4j.benchmarks;

import static io.chunk4j.benchmarks.Data.MIB;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** From {@code SqsTemplate.send} to the listener: chunk4j and the S3 Extended Client, with one bucket. */
record BucketSuite(Servers servers, Options options) {
    void run() throws Exception {
        Map<String, String> payloads = new LinkedHashMap<>();
        List.of(5, 20).forEach(size -> payloads.put(size + " MiB JSON", Data.json(size * MIB)));
        List.of(5, 20).forEach(size -> payloads.put(size + " MiB random", Data.randomText(size * MIB)));
        payloads.put("900 KiB random", Data.randomText(900 << 10));
        race(servers.name(), servers, 0, payloads);
        payloads.put("100 MiB random", Data.randomText(100 * MIB));
        try (DistantServer distant = new DistantServer(servers.s3())) {
            race(
                    servers.name() + ", " + DistantServer.DELAY_MILLIS + " ms a request and "
                            + DistantServer.BYTES_A_SECOND / 1_000_000 + " MB/s a connection to S3",
                    new Servers(servers.name(), servers.sqs(), distant.endpoint(), () -> {}),
                    DistantServer.DELAY_MILLIS,
                    payloads);
        }
    }

    private void race(String title, Servers on, int delay, Map<String, String> payloads) throws Exception {
        String bucket = servers.newBucket();
        try (SqsContender ours = new SqsContender(SqsContender.Kind.CHUNK4J_WITH_BUCKET, on, bucket, delay, false);
                SqsContender theirs = new SqsContender(SqsContender.Kind.EXTENDED_CLIENT, on, bucket, delay, false)) {
            Race.printHeading(
                    title,
                    "payload",
                    "chunk4j ms",
                    "Extended Client ms",
                    "against it",
                    "chunk4j, a million",
                    "Extended Client, a million");
            // The servers and the JVM take far longer to warm up than one race's few rounds.
            List<String> warmUp = IntStream.range(0, delay == 0 ? 60 : 10)
                    .mapToObj(i -> i % 2 == 0 ? Data.json(3 * MIB + i) : Data.randomText(3 * MIB + 4 * i))
                    .toList();
            ours.time(warmUp);
            theirs.time(warmUp);
            for (Map.Entry<String, String> payload : payloads.entrySet()) {
                List<String> one = List.of(payload.getValue());
                List<Race.Times> times = Race.run(
                        payload.getValue().length() > 50 * MIB ? options.rounds() : 2 * options.rounds() + 1,
                        () -> ours.time(one),
                        () -> theirs.time(one));
                Race.printRow(
                        payload.getKey(),
                        times.get(0),
                        times.get(1),
                        times.get(0).against(times.get(1)),
                        ours.cost(one.get(0)),
                        theirs.cost(one.get(0)));
            }
        }
    }
}
