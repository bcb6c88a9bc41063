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
import java.util.UUID;
import org.elasticmq.rest.sqs.SQSRestServerBuilder;
import org.springframework.util.FileSystemUtils;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3BaseClientBuilder;
import software.amazon.awssdk.services.s3.S3Client;

/** An SQS and an S3 server on loopback, in processes of their own. */
public record Servers(String name, URI sqs, URI s3, Runnable stop) implements AutoCloseable {

    private static final String SECRET = "testtest";

    /** Points an S3 client at the server. Every contender's has the same settings. */
    <B extends S3BaseClientBuilder<B, ?>> B configure(B builder) {
        return builder.endpointOverride(s3)
                .forcePathStyle(true)
                .region(Region.US_EAST_1)
                .credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create("test", SECRET)))
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED);
    }

    String newBucket() {
        try (S3Client client = configure(S3Client.builder()).build()) {
            String name = UUID.randomUUID().toString();
            client.createBucket(bucket -> bucket.bucket(name));
            return name;
        }
    }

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
        String minio = run(Map.of(), root.resolve("scripts/minio").toString()).strip();
        Path data = Files.createTempDirectory(root.resolve("benchmarks/target"), "minio");
        int s3Port = freePort();
        int sqsPort = freePort();
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<Process> processes = List.of(
                start(minio, "server", "--quiet", "--address", "127.0.0.1:" + s3Port, data.toString()),
                start(java, "-Xms3g", "-Xmx3g", "-XX:+AlwaysPreTouch", Servers.class.getName(), "" + sqsPort));
        Runnable stop = () -> {
            processes.forEach(process -> process.destroyForcibly().onExit().join());
            FileSystemUtils.deleteRecursively(data.toFile());
        };
        Runtime.getRuntime().addShutdownHook(new Thread(stop));
        return new Servers("ElasticMQ and MinIO", awaitPort(sqsPort), awaitPort(s3Port), stop);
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
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment()
                .putAll(Map.of(
                        "MINIO_ROOT_USER",
                        "test",
                        "MINIO_ROOT_PASSWORD",
                        SECRET,
                        "MINIO_UPDATE",
                        "off",
                        "MINIO_BROWSER",
                        "off"));
        return builder.redirectOutput(ProcessBuilder.Redirect.DISCARD)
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
