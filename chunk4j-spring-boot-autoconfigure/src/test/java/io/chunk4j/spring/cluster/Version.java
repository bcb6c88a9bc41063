package io.chunk4j.spring.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.support.ChildJvm;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The chunk4j that another JVM runs. Its other libraries are today's either way. */
enum Version {
    TODAY,
    RELEASED;

    ChildJvm start(Class<?> main, List<String> arguments) {
        return this == TODAY ? new ChildJvm(main, arguments) : new ChildJvm(releasedClassPath(), main, arguments);
    }

    /** Waits until an {@link Instance} is up, and checks that it runs this version. */
    void awaitReady(ChildJvm instance) {
        instance.awaitLine(Instance.READY);
        if (this == RELEASED) {
            assertThat(Path.of(instance.lines(Instance.READY).get(0))).isEqualTo(releasedJar());
        }
    }

    private static Path releasedJar() {
        Path jar = Path.of(System.getProperty("chunk4j.released", "")).toAbsolutePath();
        assertThat(jar).as("-Dchunk4j.released=$(scripts/released-jar)").isRegularFile();
        return jar;
    }

    private static String releasedClassPath() {
        List<Path> entries = new ArrayList<>(List.of(releasedJar(), Instance.locationOf(Version.class)));
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, 0))
                .map(Path::of)
                .filter(entry -> !entry.getFileName().toString().startsWith("chunk4j-")
                        && !Files.isDirectory(entry.resolve("io/chunk4j")))
                .forEach(entries::add);
        return entries.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator));
    }
}
