package io.chunk4j.spring.store;

import static io.chunk4j.test.internal.StoreFixtures.newKey;
import static io.chunk4j.test.internal.StoreFixtures.part;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import org.junit.jupiter.api.Test;

class RedisStoreTest extends RedisStoreContract {

    @Override
    RedisServer startServer() {
        return new RedisServer();
    }

    @Test
    void worksThroughJedis() {
        PayloadKey key = newKey();
        Envelope part = part();

        otherApplication()
                .withPropertyValues("spring.data.redis.client-type=jedis")
                .run(other -> {
                    assertThat(other.getBean(ChunkStore.class).put(key, part)).isEqualTo(ChunkStore.PutResult.STORED);
                    assertThat(other.getBean(ChunkStore.class).get(key, 1)).contains(part);
                });
    }
}
