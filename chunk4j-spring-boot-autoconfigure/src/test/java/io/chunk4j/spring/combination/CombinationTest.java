package io.chunk4j.spring.combination;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.jms.JmsBroker;
import io.chunk4j.spring.rig.Calls;
import io.chunk4j.spring.rig.Link;
import io.chunk4j.spring.rig.Stores;
import io.chunk4j.spring.rig.TestBucket;
import io.chunk4j.spring.sqs.SqsApp;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.jdbc.core.simple.JdbcClient;

/** The three promises, for seeded combinations of features. A failure names its seed, which chunk4j.draws.first repeats. */
@Execution(ExecutionMode.CONCURRENT)
@Timeout(300)
class CombinationTest {
    private static final int FEW = 24;

    static Stream<Draw> few() {
        return LongStream.range(0, FEW).mapToObj(Draw::of);
    }

    static Stream<Draw> many() {
        return LongStream.iterate(Long.getLong("chunk4j.draws.first", FEW), seed -> seed + 1)
                .limit(Long.getLong("chunk4j.draws", 2000))
                .mapToObj(Draw::of);
    }

    @Tag("soak")
    @ParameterizedTest
    @MethodSource("many")
    void thousandsKeepThePromises(Draw draw) {
        keepsThePromises(draw);
    }

    @ParameterizedTest
    @MethodSource("few")
    void keepsThePromises(Draw draw) {
        // The container skips what is behind a failure in its FIFO group, with or without the starter, until that times
        // out.
        int visibility = draw.failsOnce() && draw.kind() == Link.Kind.FIFO ? 20 : 120;
        // A failure has exactly the one receive that it needs, so that any that waiting spent would show.
        try (TestBucket bucket = draw.bucket() ? new TestBucket() : null;
                Link link = new Link(draw.kind(), visibility, draw.failsOnce() ? 2 : 1)) {
            List<Object> store = draw.store() ? Stores.jdbc() : List.of();
            Calls calls = new Calls(call -> {
                if (draw.failsOnce() && call == 2) {
                    throw new IllegalStateException("Told to fail");
                }
            });
            SqsApp sender = link.start(draw.properties(), bucket == null ? List.of() : bucket.parts());
            List<String> sent =
                    new ArrayList<>(List.of(send(draw, draw.payloads().get(0), link, sender)));
            assertThat(sender.reported(TransportEvent.Sent.class))
                    .as("a small message is untouched unless it is encrypted")
                    .hasSize(draw.encrypted() ? 1 : 0);
            sent.add(send(draw, draw.payloads().get(1), link, sender));

            List<SqsApp> consumers = Stream.generate(() -> link.start(
                            draw.properties(),
                            store,
                            bucket == null ? List.of() : bucket.parts(),
                            draw.listener(calls)))
                    .limit(draw.instances())
                    .toList();
            draw.payloads().stream().skip(2).forEach(payload -> sent.add(send(draw, payload, link, sender)));

            assertThat(calls.await(sent.size())).as(draw.toString()).containsExactlyInAnyOrderElementsOf(sent);
            link.awaitNothingLeft();
            assertThat(calls.digests()).as("each once").hasSameSizeAs(sent);
            if (draw.kind() == Link.Kind.FIFO) {
                assertThat(calls.digests()).as("in order").isEqualTo(sent);
            }
            if (bucket != null && !draw.kind().isJms()) {
                bucket.awaitEmpty();
            }
            if (draw.store()) {
                JdbcClient database = JdbcClient.create(consumers.get(0).bean(DataSource.class));
                JmsBroker.eventually()
                        .until(() -> database.sql("SELECT COUNT(*) FROM chunk4j_chunk")
                                        .query(Long.class)
                                        .single()
                                == 0);
            }
            assertThat(link.wire.refusals()).isEmpty();
        }
    }

    /** Returns the digest that the listener must see. */
    private static String send(Draw draw, Draw.Payload payload, Link link, SqsApp sender) {
        Object body = draw.body().isText() ? payload.text() : payload.bytes();
        if (draw.body().isStream()) {
            link.stream(sender, new ByteArrayResource((byte[]) body));
        } else {
            link.send(sender, body);
        }
        return Calls.of(body).get(0);
    }
}
