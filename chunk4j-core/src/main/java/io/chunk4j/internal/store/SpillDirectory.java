package io.chunk4j.internal.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A temporary directory that only this user can read, created on first use. A lock held for the life of the process
 * tells later processes whether the owner has died, and they then remove the directory. One whose owner died before
 * it took the lock stays, but holds no data.
 *
 * <p>Any thread may call it. Its monitor guards the directory and the counter, so only writers wait while the directory
 * is set up. Chunks are written outside it. The caller keeps {@link #close} apart from writes.
 */
final class SpillDirectory implements AutoCloseable {

    private static final Logger LOG = System.getLogger(SpillDirectory.class.getName());
    private static final String PREFIX = "chunk4j-spill-";
    private static final String LOCK = "lock";

    private final Path parent;
    private @Nullable Path directory;
    private @Nullable FileChannel lock;
    private long files;

    SpillDirectory(Path parent) {
        this.parent = parent;
        removeAbandoned();
    }

    /** Writes a new file. Its name is a counter, so no text from a message reaches the file system. */
    Path write(byte[] bytes) throws IOException {
        Path file = nextFile();
        try {
            return Files.write(file, bytes, StandardOpenOption.CREATE_NEW);
        } catch (IOException e) {
            delete(file);
            throw e;
        }
    }

    private synchronized Path nextFile() throws IOException {
        // Cleaners of temporary directories remove ones that have been idle for days.
        if (directory == null || !Files.isDirectory(directory)) {
            close();
            // Where the file system has POSIX permissions, the JDK creates it with mode 700.
            Path created = Files.createTempDirectory(Files.createDirectories(parent), ownPrefix());
            directory = created;
            holdLock(created);
        }
        return directory.resolve(Long.toString(files++));
    }

    private void holdLock(Path created) throws IOException {
        try {
            Path unnamed = created.resolve(Long.toString(files++));
            lock = FileChannel.open(unnamed, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
            lock.lock();
            // Named only once it is held, so that nobody takes a directory being set up for an abandoned one.
            Files.move(unnamed, created.resolve(LOCK));
        } catch (IOException e) {
            // Without its lock file no later process would ever remove it.
            close();
            throw e;
        }
    }

    /** Closing any channel to a file drops the whole process's lock on it, so a process never probes its own. */
    private static String ownPrefix() {
        ProcessHandle self = ProcessHandle.current();
        return PREFIX + self.pid() + "-"
                + self.info().startInstant().orElse(Instant.EPOCH).toEpochMilli() + "-";
    }

    private void removeAbandoned() {
        if (!Files.isDirectory(parent)) {
            return;
        }
        String own = ownPrefix();
        try (DirectoryStream<Path> candidates = Files.newDirectoryStream(parent, PREFIX + "*")) {
            for (Path candidate : candidates) {
                if (!candidate.getFileName().toString().startsWith(own) && isAbandoned(candidate)) {
                    deleteAll(candidate);
                }
            }
        } catch (IOException e) {
            LOG.log(Level.WARNING, "Could not look for abandoned spill files in " + parent, e);
        }
    }

    private static boolean isAbandoned(Path candidate) {
        // The parent is often open to every user, and opening a named pipe would block for ever.
        if (!Files.isDirectory(candidate, LinkOption.NOFOLLOW_LINKS)
                || !Files.isRegularFile(candidate.resolve(LOCK), LinkOption.NOFOLLOW_LINKS)) {
            return false;
        }
        try (FileChannel channel =
                FileChannel.open(candidate.resolve(LOCK), StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS)) {
            return channel.tryLock() != null;
        } catch (IOException | OverlappingFileLockException e) {
            // Another user's, or one that is being set up or removed.
            return false;
        }
    }

    static void delete(Path file) {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            LOG.log(Level.WARNING, "Could not delete " + file, e);
        }
    }

    private static void deleteAll(Path directory) {
        try (Stream<Path> files = Files.list(directory)) {
            // Only names that this class gives. The lock goes last, so that an interrupted clean-up is taken up again.
            files.filter(file -> file.getFileName().toString().matches("\\d+")).forEach(SpillDirectory::delete);
        } catch (IOException | UncheckedIOException e) {
            LOG.log(Level.DEBUG, "Could not list " + directory, e);
        }
        delete(directory.resolve(LOCK));
        delete(directory);
    }

    @Override
    public synchronized void close() throws IOException {
        if (lock != null) {
            lock.close();
            lock = null;
        }
        if (directory != null) {
            deleteAll(directory);
            directory = null;
        }
    }
}
