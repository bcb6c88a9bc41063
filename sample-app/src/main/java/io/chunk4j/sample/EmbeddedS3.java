package io.chunk4j.sample;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/** An S3Proxy server on a free loopback port, in a process of its own. The build has put its jar beside the classes. */
final class EmbeddedS3 {
    private final Path directory = Files.createTempDirectory("sample-s3");
    private final int port;
    private final Process process;

    EmbeddedS3() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        Path settings = Files.writeString(directory.resolve("settings"), """
            s3proxy.endpoint=%s
            s3proxy.authorization=aws-v2-or-v4
            s3proxy.identity=test
            s3proxy.credential=test
            s3proxy.ignore-unknown-headers=true
            jclouds.provider=filesystem-nio2
            jclouds.identity=none
            jclouds.credential=none
            jclouds.filesystem.basedir=%s
            """.formatted(
                endpoint(),
                Files.createDirectory(directory.resolve("data")).toString().replace('\\', '/')));
        process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx256m",
                        "-jar",
                        jar().toString(),
                        "--properties",
                        settings.toString())
                .redirectErrorStream(true)
                .redirectOutput(directory.resolve("log").toFile())
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(this::stop));
    }

    private static Path jar() throws IOException {
        Path classes = Path.of(URI.create(EmbeddedS3.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toString()));
        return Stream.of("s3proxy.jar", "../s3proxy.jar")
                .map(classes::resolveSibling)
                .filter(Files::exists)
                .findFirst()
                .orElseThrow(() -> new IOException("There is no s3proxy.jar beside " + classes
                        + ". Start the sample with Maven, or set spring.cloud.aws.s3.endpoint."));
    }

    String endpoint() {
        return "http://127.0.0.1:" + port;
    }

    void awaitStart() throws IOException, InterruptedException {
        while (true) {
            try (Socket unused = new Socket(InetAddress.getLoopbackAddress(), port)) {
                return;
            } catch (ConnectException notYet) {
                if (process.waitFor(100, TimeUnit.MILLISECONDS)) {
                    throw new IOException("S3Proxy ended: " + Files.readString(directory.resolve("log")), notYet);
                }
            }
        }
    }

    void stop() {
        process.destroyForcibly().onExit().join();
        FileSystemUtils.deleteRecursively(directory.toFile());
    }
}
