package io.chunk4j.spring.cluster;

import io.chunk4j.spring.store.RedisServer;
import io.chunk4j.spring.store.StoreServer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

class OnRedisTest extends SharedStoreCases {

    private static RedisServer server;

    @BeforeAll
    static void start() {
        server = new RedisServer();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Override
    StoreServer store() {
        return server;
    }
}
