package io.chunk4j.spring.stream;

import static io.chunk4j.spring.support.Payloads.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.jms.JmsBroker;
import io.chunk4j.spring.rig.Link;
import io.chunk4j.spring.rig.S3Server;
import io.chunk4j.spring.rig.TestBucket;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.store.PostgresServer;
import io.chunk4j.spring.store.StoreServer;
import io.chunk4j.spring.support.ChildJvm;
import io.chunk4j.spring.support.Payloads;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.util.FileSystemUtils;

/** Streams between JVMs whose heaps could not hold them. A JVM that runs out of memory ends. */
@Timeout(1800)
class LargerThanTheHeapTest {
    private static final String ANY_SIZE = "chunk4j.max-payload-size=5GB";

    enum Way {
        SQS,
        CLASSIC_WITH_A_STORE,
        ARTEMIS_WITH_A_STORE,
        BUCKET
    }

    @Test
    void aStreamOfTwiceTheHeapArrives() throws Exception {
        arrives(Way.SQS, 200, true, 96);
    }

    @Tag("slow")
    @ParameterizedTest
    @EnumSource
    void aStreamThatDoesNotCompressArrives(Way way) throws Exception {
        // A poll for full SQS messages can need more than 128 MiB.
        int heap = way == Way.SQS ? 256 : 128;
        arrives(way, heap + 2, false, heap);
    }

    @Tag("soak")
    @ParameterizedTest
    @EnumSource
    void gigabytesArrive(Way way) throws Exception {
        arrives(way, 3072, true, 256);
        // The sender's one transaction must fit in the 1 GiB of the Classic broker.
        arrives(way, 768, false, 256);
    }

    private static void arrives(Way way, long mebibytes, boolean compressible, int heap) throws Exception {
        boolean jms = way.name().endsWith("STORE");
        try (Link link = jms ? null : new Link(Link.Kind.SQS, 30, 1);
                TempDirectory data = new TempDirectory();
                JmsBroker broker = jms
                        ? (way == Way.CLASSIC_WITH_A_STORE ? JmsBroker.Vendor.CLASSIC : JmsBroker.Vendor.ARTEMIS)
                                .start(data.path)
                        : null;
                StoreServer store = jms ? new PostgresServer() : null;
                TestBucket bucket = way == Way.BUCKET ? new TestBucket() : null) {
            String queue = jms ? broker.newQueue() : link.name;
            List<Object> common = List.of(
                    "-Xmx" + heap + "m",
                    ANY_SIZE,
                    jms ? Link.jmsParts(broker, queue) : link.parts(),
                    bucket == null
                            ? List.of()
                            : List.of(
                                    "-Ds3=" + S3Server.shared().endpoint(),
                                    "chunk4j.offload.bucket=" + bucket.name,
                                    "chunk4j.offload.delete-after=0s"));
            try (ChildJvm consumer = StreamChild.start(
                            common,
                            StreamChild.OfStream.class,
                            jms ? List.of(store.properties(), store.autoConfigurations()) : List.of());
                    ChildJvm sender = StreamChild.start(
                            common, "-Dsize=" + (mebibytes << 20), "-Dcompressible=" + compressible)) {
                sender.awaitLine(StreamChild.SENT);
                consumer.awaitLine(StreamChild.CALL);

                JmsBroker.eventually()
                        .until(() -> (jms ? broker.depth(queue) + store.storedChunks() : link.depth()) == 0);
                assertThat(consumer.lines(StreamChild.CALL)).isEqualTo(sender.lines(StreamChild.SENT));
                if (bucket != null) {
                    bucket.awaitEmpty();
                }
            }
        }
    }

    @Tag("slow")
    @ParameterizedTest
    @EnumSource(names = {"SQS", "CLASSIC"})
    void anArrayListenerIsToldToTakeAStream(Link.Kind kind) {
        try (Link link = new Link(kind);
                ChildJvm consumer = StreamChild.start("-Xmx96m", link.parts(), StreamChild.OfBytes.class)) {
            SqsApp sender = link.start();
            link.stream(sender, () -> Payloads.stream(1, 10 * MIB, true));
            consumer.awaitLine(StreamChild.CALL);

            link.stream(sender, () -> Payloads.stream(1, 40 * MIB, true));

            consumer.awaitLine(StreamChild.REFUSED);
            assertThat(consumer.lines(StreamChild.REFUSED).get(0)).contains("InputStream");
            assertThat(consumer.lines(StreamChild.CALL)).hasSize(1);
            assertThat(link.depth() + link.deadLetters()).isPositive();
        }
    }

    private static final class TempDirectory implements AutoCloseable {
        final Path path = JmsBroker.unchecked(() -> Files.createTempDirectory("broker"));

        @Override
        public void close() {
            FileSystemUtils.deleteRecursively(path.toFile());
        }
    }
}
