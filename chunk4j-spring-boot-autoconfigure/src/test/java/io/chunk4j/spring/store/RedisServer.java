package io.chunk4j.spring.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.autoconfigure.ChunkRedisStoreAutoConfiguration;
import io.chunk4j.spring.support.Ports;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration;
import org.springframework.util.FileSystemUtils;
import redis.clients.jedis.Jedis;
import redis.embedded.core.ExecutableProvider;

/** A real Redis, which writes every change to its append-only file before it answers. */
public final class RedisServer implements StoreServer {

    private static final int CLUSTER_BUS_OFFSET = 10_000;
    private static final int CLUSTER_SLOTS = 16_384;

    private final boolean cluster;
    private final int port;
    private final Path directory;
    private final List<String> command = new ArrayList<>();
    private final Thread killer = new Thread(this::stop);
    private Process process;

    /** Starts it with these further arguments, such as "--maxmemory", "1mb". */
    public RedisServer(String... settings) {
        this(false, settings);
    }

    private RedisServer(boolean cluster, String... settings) {
        this.cluster = cluster;
        this.port = IntStream.generate(Ports::free)
                .filter(free -> !cluster || free + CLUSTER_BUS_OFFSET < 65_536)
                .findFirst()
                .orElseThrow();
        try {
            directory = Files.createTempDirectory("redis");
            command.add(ExecutableProvider.newJarResourceProvider(directory.toFile())
                    .get()
                    .toString());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        command.addAll(List.of("--bind", "127.0.0.1", "--port", Integer.toString(port), "--save", ""));
        command.addAll(List.of("--appendonly", "yes", "--appendfsync", "always"));
        command.addAll(List.of(settings));
        Runtime.getRuntime().addShutdownHook(killer);
        start();
    }

    /** Returns a cluster of one node, which refuses keys in different slots as a larger one does. */
    static RedisServer cluster() {
        RedisServer server = new RedisServer(true, "--cluster-enabled", "yes", "--cluster-announce-ip", "127.0.0.1");
        server.ask(
                redis -> redis.clusterAddSlots(IntStream.range(0, CLUSTER_SLOTS).toArray()));
        Awaitility.await()
                .atMost(Duration.ofMinutes(1))
                .until(() -> server.ask(Jedis::clusterInfo).contains("cluster_state:ok"));
        return server;
    }

    <T> T ask(Function<Jedis, T> question) {
        try (Jedis redis = new Jedis("127.0.0.1", port, 60_000)) {
            return question.apply(redis);
        }
    }

    @Override
    public List<String> properties() {
        return List.of(
                "chunk4j.store.type=redis",
                "spring.data.redis.host=127.0.0.1",
                cluster ? "spring.data.redis.cluster.nodes=127.0.0.1:" + port : "spring.data.redis.port=" + port);
    }

    @Override
    public List<Class<?>> autoConfigurations() {
        return List.of(DataRedisAutoConfiguration.class, ChunkRedisStoreAutoConfiguration.class);
    }

    @Override
    public synchronized void start() {
        File log = directory.resolve("log").toFile();
        try {
            process = new ProcessBuilder(command)
                    .directory(directory.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(log)
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Process started = process;
        Awaitility.await()
                .pollInterval(Duration.ofMillis(20))
                .atMost(Duration.ofMinutes(1))
                .failFast(() -> assertThat(started.isAlive())
                        .as(Files.readString(log.toPath()))
                        .isTrue())
                .until(() -> Files.readString(log.toPath()).contains("Ready to accept connections"));
    }

    @Override
    public synchronized void stop() {
        // A child that is rewriting the file would keep the port.
        List<ProcessHandle> children = process.children().toList();
        process.destroyForcibly().onExit().join();
        children.forEach(ProcessHandle::destroyForcibly);
    }

    @Override
    public long storedChunks() {
        return ask(redis ->
                redis.keys("chunk4j:*:chunks").stream().mapToLong(redis::hlen).sum());
    }

    @Override
    public void elapse(Duration time) {
        ask(redis -> redis.keys("chunk4j:*").stream()
                .filter(key -> redis.pttl(key) >= 0)
                .mapToLong(key -> redis.pexpire(key, redis.pttl(key) - time.toMillis()))
                .sum());
    }

    @Override
    public void setFull(boolean full) {
        ask(redis -> redis.configSet("maxmemory", full ? "1" : "0"));
    }

    @Override
    public void close() {
        stop();
        Runtime.getRuntime().removeShutdownHook(killer);
        FileSystemUtils.deleteRecursively(directory.toFile());
    }
}
