package io.chunk4j.spring.internal.store.redis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Properties;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The hosted services, which no test can start. RedisWarningsTest has the real server. */
class ServerRisksTest {

    private static Set<String> risks(String node, String os, String policy) {
        Properties info = new Properties();
        info.setProperty(node + "os", os);
        info.setProperty(node + "aof_enabled", "0");
        info.setProperty(node + "maxmemory", "1000000");
        info.setProperty(node + "maxmemory_policy", policy);
        return ServerRisks.of(info);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "127.0.0.1:6379."})
    void elastiCacheIsToldOnlyWhatCanBeDoneThere(String node) {
        assertThat(risks(node, "Amazon ElastiCache", "volatile-lru"))
                .satisfiesExactly(
                        failOver -> assertThat(failOver).contains("Multi-AZ", "MemoryDB"),
                        eviction -> assertThat(eviction).contains("noeviction", "parameter group"))
                .noneMatch(risk -> risk.contains("append"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "127.0.0.1:6379."})
    void memoryDbNeedsNoAppendOnlyFile(String node) {
        assertThat(risks(node, "Amazon MemoryDB", "noeviction")).isEmpty();
    }
}
