package io.chunk4j.benchmarks;

import java.util.Locale;
import java.util.stream.Stream;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs the suites that its {@code name=value} arguments choose. */
public final class Main {

    private Main() {}

    public static void main(String[] arguments) throws Exception {
        Options options = Options.parse(arguments);
        System.out.printf(
                "Java %s, %d processors, %s%n",
                Runtime.version(), Runtime.getRuntime().availableProcessors(), System.getProperty("os.name"));
        if (Stream.of("sqs", "bucket", "streams", "small", "fleet").anyMatch(options::has)) {
            for (String name : options.list("servers")) {
                try (Servers servers = name.equals("localstack")
                        ? Servers.localStack(options.root())
                        : Servers.elasticMq(options.root())) {
                    if (options.has("sqs") || options.has("small")) {
                        new SqsSuite(servers, options).run();
                    }
                    if (options.has("bucket")) {
                        new BucketSuite(servers, options).run();
                    }
                    if (options.has("streams")) {
                        new StreamSuite(servers, options).run();
                    }
                    if (options.has("fleet")) {
                        new FleetSuite(servers, options).run();
                    }
                }
            }
        }
        if (options.has("small")) {
            OverheadSuite.run(options);
        }
        if (options.has("jms")) {
            new JmsSuite(options).run();
        }
        if (options.has("allocation")) {
            AllocationSuite.run();
        }
        if (options.has("core")) {
            System.out.printf("%n### Core, 20 MiB%n%n| benchmark | median ms | quartiles |%n| --- | --- | --- |%n");
            for (RunResult run : new Runner(new OptionsBuilder()
                            .include(CoreBenchmark.class.getSimpleName())
                            .verbosity(VerboseMode.SILENT)
                            .shouldFailOnError(true)
                            .build())
                    .run()) {
                Result<?> result = run.getPrimaryResult();
                System.out.printf(
                        Locale.ROOT,
                        "| %s | %.1f | %.1f-%.1f |%n",
                        result.getLabel(),
                        result.getStatistics().getPercentile(50),
                        result.getStatistics().getPercentile(25),
                        result.getStatistics().getPercentile(75));
            }
        }
    }
}
