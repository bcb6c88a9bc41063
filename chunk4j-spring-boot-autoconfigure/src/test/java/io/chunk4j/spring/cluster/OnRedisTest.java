package io.chunk4j.spring.cluster;

import io.chunk4j.spring.store.RedisServer;
import io.chunk4j.spring.store.StoreServer;
import org.junit.jupiter.api.AutoClose;

class OnRedisTest extends SharedStoreCases {

    @AutoClose
    private static final RedisServer SERVER = new RedisServer();

    @Override
    StoreServer store() {
        return SERVER;
    }
}
