package io.chunk4j.spring.rig;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.jms.JmsBroker;
import io.chunk4j.spring.sqs.SqsBackend;
import io.chunk4j.spring.support.Ports;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.awaitility.Awaitility;
import org.springframework.util.FileSystemUtils;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3BaseClientBuilder;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * A real S3 server on loopback: S3Proxy, or the MinIO that the system property chunk4j.test.minio names, or LocalStack under its
 * profile. Its objects outlast a restart.
 */
public final class S3Server implements AutoCloseable {
    private static final String MINIO = System.getProperty("chunk4j.test.minio", "");
    private static final String SECRET = "testtest";
    private static S3Server shared;

    private final URI endpoint;
    private final Path directory;
    private final Thread killer = new Thread(this::remove);
    private Process process;

    /** Starts a server of its own, which is never LocalStack. */
    public S3Server() {
        endpoint = URI.create("http://127.0.0.1:" + Ports.free());
        directory = JmsBroker.unchecked(() -> Files.createTempDirectory("s3"));
        Runtime.getRuntime().addShutdownHook(killer);
        start();
    }

    private S3Server(URI running) {
        endpoint = running;
        directory = null;
    }

    /** Returns the server that all tests of this JVM share. */
    public static synchronized S3Server shared() {
        if (shared == null) {
            shared = SqsBackend.isLocalStack() ? new S3Server(SqsBackend.endpoint()) : new S3Server();
        }
        return shared;
    }

    /** Tells whether the shared server is one with all of S3's features. S3Proxy has no lifecycle rules and no checksums. */
    public static boolean isComplete() {
        return SqsBackend.isLocalStack() || !MINIO.isEmpty();
    }

    public URI endpoint() {
        return endpoint;
    }

    public static <B extends S3BaseClientBuilder<B, ?>> B configure(B builder, URI endpoint) {
        return builder.endpointOverride(endpoint)
                .forcePathStyle(true)
                .region(Region.US_EAST_1)
                .credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create("test", SECRET)))
                .requestChecksumCalculation(
                        isComplete()
                                ? RequestChecksumCalculation.WHEN_SUPPORTED
                                : RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(
                        isComplete()
                                ? ResponseChecksumValidation.WHEN_SUPPORTED
                                : ResponseChecksumValidation.WHEN_REQUIRED);
    }

    public synchronized void start() {
        process = JmsBroker.unchecked(() -> (MINIO.isEmpty() ? s3Proxy() : minio())
                .redirectErrorStream(true)
                .redirectOutput(directory.resolve("log").toFile())
                .start());
        Process started = process;
        try (S3Client s3 = configure(S3Client.builder(), endpoint).build()) {
            Awaitility.await()
                    .atMost(Duration.ofMinutes(2))
                    .ignoreExceptions()
                    .failFast(() -> assertThat(started.isAlive())
                            .as(Files.readString(directory.resolve("log")))
                            .isTrue())
                    .untilAsserted(s3::listBuckets);
        }
    }

    private ProcessBuilder s3Proxy() throws IOException {
        Path settings = Files.write(
                directory.resolve("settings"),
                List.of(
                        "s3proxy.endpoint=" + endpoint,
                        "s3proxy.authorization=aws-v2-or-v4",
                        "s3proxy.identity=test",
                        "s3proxy.credential=" + SECRET,
                        "s3proxy.ignore-unknown-headers=true",
                        "jclouds.provider=filesystem-nio2",
                        "jclouds.identity=none",
                        "jclouds.credential=none",
                        "jclouds.filesystem.basedir="
                                + Files.createDirectories(directory.resolve("data"))
                                        .toString()
                                        .replace('\\', '/')));
        return new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx512m",
                "-XX:+UseSerialGC",
                "-jar",
                "target/s3proxy.jar",
                "--properties",
                settings.toString());
    }

    private ProcessBuilder minio() {
        ProcessBuilder builder = new ProcessBuilder(
                MINIO,
                "server",
                "--address",
                endpoint.getAuthority(),
                directory.resolve("data").toString());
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
        return builder;
    }

    /** Ends it with no clean shutdown. */
    public synchronized void stop() {
        process.destroyForcibly().onExit().join();
    }

    private void remove() {
        stop();
        FileSystemUtils.deleteRecursively(directory.toFile());
    }

    @Override
    public void close() {
        remove();
        Runtime.getRuntime().removeShutdownHook(killer);
    }
}
