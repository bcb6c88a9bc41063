package io.chunk4j.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.elasticmq.rest.sqs.SQSRestServerBuilder;

/** An SQS and an S3 server on loopback, in processes of their own. */
public record Servers(String name, URI sqs, URI s3, Runnable stop) implements AutoCloseable {

    static Servers localStack(Path root) throws IOException, InterruptedException {
        String script = root.resolve("scripts/localstack").toString();
        Map<String, String> own = Map.of(
                "LOCALSTACK_DIR", root.resolve("benchmarks/target/localstack").toString());
        URI endpoint = URI.create(run(own, script, "start").strip());
        return new Servers("LocalStack", endpoint, endpoint, () -> {
            try {
                run(own, script, "stop");
            } catch (IOException | InterruptedException e) {
                throw new IllegalStateException("Could not stop LocalStack", e);
            }
        });
    }

    static Servers elasticMq(Path root) throws IOException, InterruptedException {
        Path home = root.resolve("benchmarks/target/s3rver");
        Path script = home.resolve("node_modules/s3rver/bin/s3rver.js");
        if (!Files.exists(script)) {
            run(
                    Map.of(),
                    "npm",
                    "install",
                    "--silent",
                    "--ignore-scripts",
                    "--prefix",
                    home.toString(),
                    "s3rver@3.7.1");
        }
        int s3Port = freePort();
        int sqsPort = freePort();
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<Process> processes = List.of(
                start(
                        "node",
                        script.toString(),
                        "--silent",
                        "--address",
                        "127.0.0.1",
                        "--port",
                        "" + s3Port,
                        "--directory",
                        Files.createTempDirectory(home, "data").toString()),
                start(java, "-Xms4g", "-Xmx4g", "-XX:+AlwaysPreTouch", Servers.class.getName(), "" + sqsPort));
        Runnable stop = () -> processes.forEach(Process::destroy);
        Runtime.getRuntime().addShutdownHook(new Thread(stop));
        return new Servers("ElasticMQ and s3rver", awaitPort(sqsPort), awaitPort(s3Port), stop);
    }

    /** Runs ElasticMQ on the given port. */
    public static void main(String[] port) {
        SQSRestServerBuilder.withInterface("127.0.0.1")
                .withPort(Integer.parseInt(port[0]))
                .start()
                .waitUntilStarted();
    }

    static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    private static URI awaitPort(int port) throws InterruptedException {
        for (int attempt = 0; attempt < 600; attempt++) {
            try (Socket unused = new Socket(InetAddress.getLoopbackAddress(), port)) {
                return URI.create("http://127.0.0.1:" + port);
            } catch (IOException e) {
                Thread.sleep(100);
            }
        }
        throw new IllegalStateException("No server came up on port " + port);
    }

    private static Process start(String... command) throws IOException {
        return new ProcessBuilder(command)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }

    private static String run(Map<String, String> environment, String... command)
            throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
        builder.environment().putAll(environment);
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.waitFor() != 0) {
            throw new IOException(String.join(" ", command) + " failed");
        }
        return output;
    }

    @Override
    public void close() {
        stop.run();
    }
}
