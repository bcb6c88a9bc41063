package io.chunk4j.spring.store;

import static io.chunk4j.test.internal.StoreFixtures.newKey;
import static io.chunk4j.test.internal.StoreFixtures.part;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.test.ChunkStoreContract;
import io.chunk4j.wire.Envelope;
import java.time.Duration;
import java.util.HexFormat;
import java.util.UUID;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ConfigurableApplicationContext;

/** What a store must also do if chunks are acknowledged once it has them. The store is the one that an application gets. */
abstract class SharedStoreContract extends ChunkStoreContract {

    /** Stores have held this since the first release. Never regenerate it: a later release must still read it. */
    static final class Golden {
        static final PayloadKey KEY =
                new PayloadKey("golden/\u00f6rders", UUID.fromString("00112233-4455-4677-8899-aabbccddeeff"));
        static final String HASH = "3fa8067da69d11d90b3a694e48a3d8ca620a1e0b9c59e1e37b59108b2a0c2130";
        static final byte[] PART = HexFormat.of()
                .parseHex("8943344a010000112233445546778899aabbccddeeff00000001"
                        + "000000030000000c0000000c6999a41f6d104d1368656c6c6f2c");

        private Golden() {}
    }

    private ConfigurableApplicationContext application;

    abstract ConfigurableApplicationContext startApplication();

    abstract ApplicationContextRunner otherApplication();

    abstract void stopServer();

    @BeforeAll
    void start() {
        application = startApplication();
    }

    @AfterAll
    void stop() {
        try {
            application.close();
        } finally {
            stopServer();
        }
    }

    @Override
    protected ChunkStore store() {
        return application.getBean(ChunkRuntime.class).store();
    }

    @Test
    void anotherInstanceSeesWhatThisOneStoredAndFinished() {
        PayloadKey key = newKey();
        Envelope part = part();
        store().put(key, part);

        otherApplication().run(other -> {
            assertThat(other.getBean(ChunkStore.class).get(key, 1)).contains(part);
            other.getBean(ChunkStore.class).finish(key);
        });

        assertThat(store().isDurable()).isTrue();
        assertThat(store().isFinished(key)).isTrue();
    }

    @Test
    void expiresByTheServersClockWithNobodyAskingForCleanUp() {
        PayloadKey abandoned = newKey();
        PayloadKey finished = newKey();

        otherApplication()
                .withPropertyValues("chunk4j.store.retention=300ms", "chunk4j.store.finished-retention=300ms")
                .run(other -> {
                    other.getBean(ChunkStore.class).finish(finished);
                    // A slow machine can outlast this retention within one put, which then fails.
                    Awaitility.await()
                            .ignoreExceptions()
                            .until(() -> other.getBean(ChunkStore.class).put(abandoned, part()) != null);

                    Awaitility.await()
                            .atMost(Duration.ofMinutes(1))
                            .until(() -> store().indexes(abandoned).isEmpty() && !store().isFinished(finished));
                });
    }
}
