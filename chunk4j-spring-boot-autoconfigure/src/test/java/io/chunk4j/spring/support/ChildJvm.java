package io.chunk4j.spring.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.awaitility.Awaitility;

/** A real second JVM on the tests' class path, whose output can be read and which can be killed without warning. */
public final class ChildJvm implements AutoCloseable {

    private final Process process;
    private final List<String> lines = Collections.synchronizedList(new ArrayList<>());
    private final Thread reader;

    /** Starts {@code main}. Arguments that begin with -X or -D go to the JVM, and the others to the program. */
    public ChildJvm(Class<?> main, List<String> arguments) {
        this(System.getProperty("java.class.path"), main, arguments);
    }

    public ChildJvm(String classPath, Class<?> main, List<String> arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:+ExitOnOutOfMemoryError"));
        Map<Boolean, List<String>> forJvm =
                arguments.stream().collect(Collectors.partitioningBy(argument -> argument.matches("(?s)-[XD].*")));
        command.addAll(forJvm.get(true));
        command.add(main.getName());
        command.addAll(forJvm.get(false));
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().put("CLASSPATH", classPath);
        builder.environment().put("AWS_EC2_METADATA_DISABLED", "true");
        try {
            process = builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        reader = new Thread(this::read, "child-" + process.pid());
        reader.setDaemon(true);
        reader.start();
    }

    /** For a child's main method: ends the child when the parent is gone, so that none outlives a killed build. */
    public static void exitWithParent() {
        Thread watcher = new Thread(() -> {
            try {
                System.in.transferTo(OutputStream.nullOutputStream());
            } catch (IOException e) {
                System.out.println("Lost the parent: " + e);
            }
            Runtime.getRuntime().halt(1);
        });
        watcher.setDaemon(true);
        watcher.start();
    }

    private void read() {
        try (BufferedReader out = process.inputReader(UTF_8)) {
            for (String line = out.readLine(); line != null; line = out.readLine()) {
                lines.add(line);
            }
        } catch (IOException e) {
            lines.add("Lost the child's output: " + e);
        }
    }

    /** Returns the rest of each line so far that begins with the prefix. */
    public List<String> lines(String prefix) {
        return List.copyOf(lines).stream()
                .filter(line -> line.startsWith(prefix))
                .map(line -> line.substring(prefix.length()))
                .toList();
    }

    public String output() {
        return String.join("\n", lines(""));
    }

    /** Waits for a line that begins with the prefix, and fails with the child's output if it ends or takes too long. */
    public void awaitLine(String prefix) {
        awaitLines(prefix, 1);
    }

    public void awaitLines(String prefix, int count) {
        Awaitility.await()
                .atMost(Duration.ofMinutes(4))
                .failFast(() -> assertThat(reader.isAlive() || lines(prefix).size() >= count)
                        .as(this::output)
                        .isTrue())
                .untilAsserted(() -> assertThat(lines(prefix)).as(this::output).hasSizeGreaterThanOrEqualTo(count));
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    /** Sends SIGKILL, and returns once all that the child wrote has been read. */
    public void kill() {
        // Process.destroyForcibly would also close the pipe, with lines still in it.
        process.toHandle().destroyForcibly();
        try {
            process.waitFor();
            reader.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        kill();
    }
}
