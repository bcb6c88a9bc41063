package io.chunk4j.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.chunk4j.testing.Child;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class SpillDirectoryTest {

    @TempDir
    Path parent;

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void appearsOnFirstUseForItsOwnerAloneAndGoesOnClose() throws IOException {
        try (SpillDirectory spill = new SpillDirectory(parent)) {
            assertThat(parent).isEmptyDirectory();

            Path file = spill.write(new byte[] {7});

            assertThat(file).hasBinaryContent(new byte[] {7});
            assertThat(Files.getPosixFilePermissions(file.getParent()))
                    .isEqualTo(PosixFilePermissions.fromString("rwx------"));
        }
        assertThat(parent).isEmptyDirectory();
    }

    @Test
    void isKeptWhileItsProcessLivesAndRemovedAfterAKill(@TempDir Path logs) throws IOException {
        try (Child owner = Child.start(logs, Owner.class, "-Dparent=" + parent)) {
            await().atMost(Duration.ofMinutes(2)).until(() -> owner.output().contains("Spilled"));

            new SpillDirectory(parent).close();

            assertThat(parent)
                    .isDirectoryRecursivelyContaining(file -> file.toFile().length() == 123);
        }
        assertThat(parent).isNotEmptyDirectory();

        new SpillDirectory(parent).close();

        assertThat(parent).isEmptyDirectory();
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void leavesAloneWhatOnlyLooksLikeASpillDirectory(@TempDir Path elsewhere) throws Exception {
        Files.createFile(elsewhere.resolve("lock"));
        Path linked = Files.createFile(elsewhere.resolve("1"));
        Files.createSymbolicLink(parent.resolve("chunk4j-spill-link"), elsewhere);
        Path lookalike = Files.createDirectory(parent.resolve("chunk4j-spill-notes"));
        Files.createFile(lookalike.resolve("lock"));
        Path notes = Files.createFile(lookalike.resolve("notes.txt"));
        Path pipe = Files.createDirectory(parent.resolve("chunk4j-spill-pipe")).resolve("lock");
        assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor())
                .isZero();

        new SpillDirectory(parent).close();

        assertThat(List.of(linked, notes, pipe)).allMatch(Files::exists);
    }

    @Test
    void leavesNothingWhenItCannotTakeItsLock() throws IOException {
        try (SpillDirectory spill = new SpillDirectory(parent)) {
            Thread.currentThread().interrupt();
            try {
                assertThatThrownBy(() -> spill.write(new byte[1])).isInstanceOf(IOException.class);
            } finally {
                Thread.interrupted();
            }

            assertThat(parent).isEmptyDirectory();
            assertThat(spill.write(new byte[1])).exists();
        }
    }

    static final class Owner {

        public static void main(String[] arguments) throws IOException {
            Path parent = Path.of(System.getProperty("parent"));
            try (SpillDirectory spill = new SpillDirectory(parent)) {
                spill.write(new byte[123]);
                // A second application in the same process must not cost the first its lock.
                new SpillDirectory(parent).close();
                System.out.println("Spilled");
                System.in.transferTo(OutputStream.nullOutputStream());
            }
        }
    }
}
