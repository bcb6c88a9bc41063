package io.chunk4j.spring.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.internal.store.redis.RedisChunkStore;
import io.chunk4j.store.ChunkStore;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class RedisWarningsTest {

    static List<String> warningsAtStartUp(RedisServer server) {
        List<String> warnings = new ArrayList<>();
        java.util.logging.Logger log = java.util.logging.Logger.getLogger(RedisChunkStore.class.getName());
        log.setFilter(entry -> warnings.add(entry.getMessage()));
        try {
            Applications.of(server.autoConfigurations(), server.properties())
                    .run(application -> assertThat(application).hasSingleBean(ChunkStore.class));
            return warnings;
        } finally {
            log.setFilter(null);
        }
    }

    @Test
    void saysNothingOfAServerThatPersistsAndCannotEvict() {
        try (RedisServer server = new RedisServer("--maxmemory-policy", "allkeys-lru", "--maxmemory", "0")) {
            assertThat(warningsAtStartUp(server)).isEmpty();
        }
    }

    @Test
    void warnsOfEvictionAndOfMissingPersistenceEvenWithoutTheConfigCommand() {
        try (RedisServer server = new RedisServer(
                "--maxmemory-policy",
                "volatile-lru",
                "--maxmemory",
                "100mb",
                "--appendonly",
                "no",
                "--rename-command",
                "CONFIG",
                "")) {
            assertThat(warningsAtStartUp(server))
                    .satisfiesExactly(
                            eviction -> assertThat(eviction).contains("volatile-lru", "noeviction"),
                            persistence -> assertThat(persistence).contains("appendonly"));
        }
    }

    @Test
    void startsWhenTheServerWillNotSayOrIsDown() {
        try (RedisServer server = new RedisServer("--rename-command", "INFO", "")) {
            assertThat(warningsAtStartUp(server)).singleElement().asString().contains("Could not ask");
            server.stop();
            assertThat(warningsAtStartUp(server)).singleElement().asString().contains("Could not ask");
        }
    }
}
