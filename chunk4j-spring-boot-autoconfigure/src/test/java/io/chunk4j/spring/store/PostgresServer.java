package io.chunk4j.spring.store;

import io.chunk4j.spring.support.Ports;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.awaitility.Awaitility;
import org.springframework.util.FileSystemUtils;

/** A real PostgreSQL. */
public final class PostgresServer implements StoreServer {

    private final int port = Ports.free();
    private final Path directory;
    private EmbeddedPostgres postgres;

    public PostgresServer() {
        try {
            directory = Files.createTempDirectory("postgres");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        start();
    }

    public Database database() {
        return new Database("jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=postgres");
    }

    @Override
    public List<String> properties() {
        return database().properties();
    }

    @Override
    public List<Class<?>> autoConfigurations() {
        return Database.autoConfigurations();
    }

    @Override
    public synchronized void start() {
        try {
            postgres = EmbeddedPostgres.builder()
                    .setPort(port)
                    .setDataDirectory(directory)
                    .setCleanDataDirectory(false)
                    .setServerConfig("listen_addresses", "127.0.0.1")
                    // The library turns it off, and then a crash loses what was committed.
                    .setServerConfig("synchronous_commit", "on")
                    .setPGStartupWait(Duration.ofMinutes(2))
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** SIGQUIT ends every process of the server at once, with no checkpoint; the next start recovers from the log. */
    @Override
    public synchronized void stop() {
        if (postgres == null) {
            return;
        }
        try {
            Path pidFile = directory.resolve("postmaster.pid");
            new ProcessBuilder(
                            "sh",
                            "-c",
                            "kill -QUIT "
                                    + Long.parseLong(Files.readAllLines(pidFile).get(0)))
                    .start();
            Awaitility.await().atMost(Duration.ofMinutes(1)).until(() -> !Files.exists(pidFile));
            postgres.close();
            postgres = null;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public long storedChunks() {
        return database().storedChunks();
    }

    @Override
    public void elapse(Duration time) {
        database().elapse(time);
    }

    /** A test cannot fill the disk, so a trigger raises the error that a full one gives. */
    @Override
    public void setFull(boolean full) {
        database().sql().execute(full ? """
                CREATE OR REPLACE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS
                  $$ BEGIN RAISE disk_full USING MESSAGE = 'No space left on device'; END $$;
                CREATE TRIGGER no_room BEFORE INSERT ON chunk4j_chunk EXECUTE FUNCTION no_room()
                """ : "DROP TRIGGER IF EXISTS no_room ON chunk4j_chunk");
    }

    @Override
    public synchronized void close() {
        try {
            if (postgres != null) {
                postgres.close();
            }
            FileSystemUtils.deleteRecursively(directory);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
