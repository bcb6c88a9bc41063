package io.chunk4j.internal.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.format.Room;
import io.chunk4j.internal.pipeline.Route;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.Reporter;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.settings.Encryption;
import io.chunk4j.internal.settings.Limits;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.internal.settings.Retention;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class ChunkRuntimeTest {

    private final Envelope chunk =
            EnvelopeChopper.forBytes(100).chop(new byte[10]).get(0);
    private final PayloadKey key = new PayloadKey("queue", chunk.payload().id());

    @Test
    void keepsCleaningUpAfterTheStoreFailsAndEndsItsThreadOnClose() {
        List<Thread> cleaners = new CopyOnWriteArrayList<>();
        Supplier<ChunkStore> unreachable = () -> {
            cleaners.add(Thread.currentThread());
            throw new IllegalStateException("The store is down");
        };
        Retention brief = new Retention(Duration.ofMillis(1), Duration.ofMillis(1));
        try (ChunkRuntime runtime =
                new ChunkRuntime(Limits.defaults(), name -> Policy.DEFAULT, brief, unreachable, Clock.systemUTC())) {
            await().atMost(Duration.ofMinutes(1)).until(() -> !cleaners.isEmpty());
            runtime.localStore().put(key, chunk);

            await().atMost(Duration.ofMinutes(1))
                    .until(() -> runtime.localStore().indexes(key).isEmpty());
        }
        await().atMost(Duration.ofMinutes(1)).until(() -> !cleaners.get(0).isAlive());
    }

    @Test
    void aFailingObserverDoesNotSilenceTheNext() {
        Reporter reporter = new Reporter();
        List<TransportEvent> seen = new ArrayList<>();
        reporter.addObserver(event -> {
            throw new IllegalStateException("broken observer");
        });
        reporter.addObserver(seen::add);
        TransportEvent duplicate = new TransportEvent.Duplicate(new DestinationId("sqs", "queue"), key.payloadId());

        reporter.report(duplicate);

        assertThat(seen).containsExactly(duplicate);
    }

    @Test
    void thePipelineNamesBothSizesAndTheProperty() {
        Policy policy = new Policy(true, Compression.ZSTD, 9, null, null, null, Encryption.NONE);
        DestinationId queue = new DestinationId("sqs", "queue");
        Route route = Route.fanningOut(queue, policy);
        Room room = new Room(false, 100, 0);
        Envelope chunk = EnvelopeChopper.forBytes(100).chop(new byte[10]).get(0);
        try (ChunkRuntime runtime =
                new ChunkRuntime(Limits.defaults(), name -> policy, Retention.DEFAULT, () -> null, Clock.systemUTC())) {
            assertThat(runtime.packer()
                            .pack(route, new byte[9], room)
                            .manifest()
                            .count())
                    .isOne();
            assertThatThrownBy(() -> runtime.packer().pack(route, new byte[10], room))
                    .hasMessage(
                            "The payload for 'queue' has 10 bytes, more than the 9 allowed by chunk4j.max-payload-size");
            assertThatThrownBy(() -> runtime.unpacker().accept(queue, policy, chunk, 0))
                    .isInstanceOf(PayloadTooLargeException.class);
        }
    }
}
