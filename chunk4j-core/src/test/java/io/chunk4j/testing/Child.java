package io.chunk4j.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** Runs a main class in a second JVM with a heap of 128 MiB, its output going to a file. */
public record Child(Process process, Path log) implements AutoCloseable {

    public static Child start(Path folder, Class<?> main, String... options) throws IOException {
        Path log = Files.createTempFile(folder, "child", ".log");
        ProcessBuilder java = new ProcessBuilder(System.getProperty("java.home") + "/bin/java", "-Xmx128m");
        java.command().addAll(List.of("-XX:+UseSerialGC", "-cp", System.getProperty("java.class.path")));
        java.command().addAll(List.of(options));
        java.command().add(main.getName());
        return new Child(
                java.redirectErrorStream(true).redirectOutput(log.toFile()).start(), log);
    }

    /** Returns the output of a child that must end without an error. */
    public static String run(Path folder, Class<?> main, String... options) throws IOException {
        try (Child child = start(folder, main, options)) {
            await().atMost(Duration.ofMinutes(3)).until(() -> !child.process.isAlive());
            assertThat(child.process.exitValue()).as(child.output()).isZero();
            return child.output();
        }
    }

    public String output() throws IOException {
        return new String(Files.readAllBytes(log), UTF_8);
    }

    /** Sends SIGKILL. */
    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
