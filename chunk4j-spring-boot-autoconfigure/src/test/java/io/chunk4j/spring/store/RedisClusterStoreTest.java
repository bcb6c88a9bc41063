package io.chunk4j.spring.store;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RedisClusterStoreTest extends RedisStoreContract {

    @Override
    RedisServer startServer() {
        return RedisServer.cluster();
    }

    @Test
    void warnsOfANodeThatEvicts() {
        server.ask(redis -> redis.configSet("maxmemory", "1gb"));
        server.ask(redis -> redis.configSet("maxmemory-policy", "allkeys-lru"));
        try {
            assertThat(RedisWarningsTest.warningsAtStartUp(server))
                    .singleElement()
                    .asString()
                    .contains("allkeys-lru");
        } finally {
            server.ask(redis -> redis.configSet("maxmemory-policy", "noeviction"));
        }
    }
}
