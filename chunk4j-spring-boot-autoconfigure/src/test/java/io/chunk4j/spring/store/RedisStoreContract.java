package io.chunk4j.spring.store;

import static io.chunk4j.test.internal.StoreFixtures.newKey;
import static io.chunk4j.test.internal.StoreFixtures.part;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.ChunkException;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ConfigurableApplicationContext;

/** What the redis store must do on one server and on a cluster. */
abstract class RedisStoreContract extends SharedStoreContract {

    RedisServer server;

    abstract RedisServer startServer();

    @Override
    ConfigurableApplicationContext startApplication() {
        server = startServer();
        return Applications.start(server.autoConfigurations(), server.properties());
    }

    @Override
    ApplicationContextRunner otherApplication() {
        return Applications.of(server.autoConfigurations(), server.properties());
    }

    @Override
    protected void elapse(Duration time) {
        server.elapse(time);
    }

    @Override
    void stopServer() {
        server.close();
    }

    @Test
    void aFullServerRefusesNewChunksAndStillLetsPayloadsFinish() {
        PayloadKey key = newKey();
        store().put(key, part());
        server.setFull(true);
        try {
            assertThatThrownBy(() -> store().put(newKey(), part()))
                    .isInstanceOf(ChunkException.class)
                    .hasMessageContaining("OOM");
            assertThat(store().put(key, part())).isEqualTo(ChunkStore.PutResult.DUPLICATE);
            store().finish(key);
            assertThat(store().isFinished(key)).isTrue();
            assertThat(store().indexes(key)).isEmpty();
        } finally {
            server.setFull(false);
        }
    }

    @Test
    void readsAndWritesTheGoldenKeys() {
        String prefix = "chunk4j:{00112233-4455-4677-8899-aabbccddeeff:" + Golden.HASH + "}:";
        byte[] chunks = (prefix + "chunks").getBytes(UTF_8);
        byte[] field = "1".getBytes(UTF_8);
        server.ask(redis -> redis.hset(chunks, field, Golden.PART));

        Envelope part = store().get(Golden.KEY, 1).orElseThrow();
        server.ask(redis -> redis.del(chunks));
        store().put(Golden.KEY, part);

        assertThat(server.<byte[]>ask(redis -> redis.hget(chunks, field))).isEqualTo(Golden.PART);
        store().finish(Golden.KEY);
        assertThat(server.<Set<String>>ask(redis -> redis.keys("*00112233*"))).containsExactly(prefix + "finished");
    }
}
