package io.chunk4j.spring.observe;

import static org.assertj.core.api.Assertions.assertThat;

import brave.Tracing;
import brave.handler.MutableSpan;
import brave.handler.SpanHandler;
import brave.propagation.TraceContext;
import io.chunk4j.DropCause;
import io.chunk4j.spring.PayloadCorruptEvent;
import io.chunk4j.spring.PayloadGivenUpEvent;
import io.chunk4j.spring.PayloadStitchedEvent;
import io.chunk4j.spring.autoconfigure.ChunkObservabilityAutoConfiguration;
import io.chunk4j.spring.internal.observe.PendingEndpoint;
import io.chunk4j.spring.sqs.Recorder;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.SqsTest;
import io.chunk4j.spring.sqs.SqsTestBase;
import io.chunk4j.spring.support.Payloads;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.search.MeterNotFoundException;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.tracing.Tracer;
import io.micrometer.tracing.brave.bridge.BraveCurrentTraceContext;
import io.micrometer.tracing.brave.bridge.BravePropagator;
import io.micrometer.tracing.brave.bridge.BraveTracer;
import io.micrometer.tracing.brave.bridge.W3CPropagation;
import io.micrometer.tracing.handler.PropagatingReceiverTracingObservationHandler;
import io.micrometer.tracing.handler.PropagatingSenderTracingObservationHandler;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** What an operator sees of real payloads, whichever transport carries them. */
abstract class EndToEndCases extends SqsTestBase {

    static final int PARTS = 4;
    static final String LARGE = Payloads.randomText(1, 30 * Payloads.KIB);

    final Heard heard = new Heard();
    final MeterRegistry meters = new SimpleMeterRegistry();

    abstract String transport();

    abstract String queueName();

    /** Returns what makes an application use this transport alone, with messages of at most 8 KiB. */
    abstract List<Object> transportParts();

    abstract void send(SqsApp app, String payload);

    /** Puts the chunks of {@link #LARGE} on the queue, all but the last part. */
    abstract void sendWithoutTheLastPart() throws Exception;

    /** Puts a chunk on the queue that fails its checksum. */
    abstract void sendDamaged() throws Exception;

    SqsApp observed(Object... parts) {
        List<Object> common = List.of(
                ChunkObservabilityAutoConfiguration.class,
                heard,
                meters,
                "queue=" + queueName(),
                "management.endpoints.web.exposure.include=chunk4j");
        return app(Stream.of(common, transportParts(), List.of(parts))
                .flatMap(List::stream)
                .toArray());
    }

    private double count(String name) {
        return meters.get(name).tags("transport", transport(), "destination", queueName()).counters().stream()
                .mapToDouble(counter -> counter.count())
                .sum();
    }

    @SqsTest
    void aPayloadIsCountedAnnouncedAndOneTraceFromTheSendToTheListener() {
        List<MutableSpan> spans = new CopyOnWriteArrayList<>();
        Tracing tracing = closeAfterwards(Tracing.newBuilder()
                .traceId128Bit(true)
                .supportsJoin(false)
                .localIp("127.0.0.1")
                .propagationFactory(new W3CPropagation())
                .addSpanHandler(new SpanHandler() {
                    @Override
                    public boolean end(TraceContext context, MutableSpan span, Cause cause) {
                        return spans.add(span);
                    }
                })
                .build());
        List<String> tracesInListener = new CopyOnWriteArrayList<>();
        Recorder recorder = new Recorder(message ->
                tracesInListener.add(tracing.currentTraceContext().get().traceIdString()));
        SqsApp app = observed(recorder, observations(tracing));

        send(app, LARGE);

        patiently().until(() -> spans.size() >= 2);
        app.awaitNothingHeld();
        assertThat(recorder.digests()).isEqualTo(Recorder.digestsOf(LARGE));
        assertThat(spans)
                .extracting(MutableSpan::kind)
                .containsExactlyInAnyOrder(brave.Span.Kind.PRODUCER, brave.Span.Kind.CONSUMER);
        assertThat(tracesInListener).hasSize(1);
        assertThat(spans).extracting(MutableSpan::traceId).containsOnly(tracesInListener.get(0));

        PayloadStitchedEvent event = heard.of(PayloadStitchedEvent.class).get(0);
        assertThat(heard.events)
                .containsExactly(new PayloadStitchedEvent(
                        transport(),
                        queueName(),
                        event.payloadId(),
                        event.size(),
                        event.chunkCount(),
                        event.stitchTime()));
        assertThat(event.chunkCount()).isGreaterThan(3);
        for (String direction : List.of("chunk4j.sent", "chunk4j.received")) {
            assertThat(count(direction + ".payloads")).isOne();
            assertThat(count(direction + ".chunks")).isEqualTo(event.chunkCount());
            assertThat(count(direction + ".payload.bytes")).isEqualTo(LARGE.length());
        }
        assertThat(count("chunk4j.received.wire.bytes"))
                .isEqualTo(count("chunk4j.sent.wire.bytes"))
                .isBetween(LARGE.length() * 0.7, LARGE.length() * 1.1);
        assertThat(meters.get("chunk4j.stitch.time").timer().count()).isOne();
        assertThat(count("chunk4j.duplicates")).isZero();
    }

    private static ObservationRegistry observations(Tracing tracing) {
        Tracer tracer = new BraveTracer(tracing.tracer(), new BraveCurrentTraceContext(tracing.currentTraceContext()));
        ObservationRegistry registry = ObservationRegistry.create();
        registry.observationConfig()
                .observationHandler(new ObservationHandler.FirstMatchingCompositeObservationHandler(
                        new PropagatingSenderTracingObservationHandler<>(tracer, new BravePropagator(tracing)),
                        new PropagatingReceiverTracingObservationHandler<>(tracer, new BravePropagator(tracing))));
        return registry;
    }

    @SqsTest
    void aPayloadThatLacksAPartIsListedAsPendingAndThenGivenUp() throws Exception {
        sendWithoutTheLastPart();
        Recorder recorder = new Recorder();
        SqsApp app = observed(recorder, "chunk4j.stitch.max-time=2s", "chunk4j.jms.part-timeout=2s");

        PendingEndpoint.Entry pending = patiently()
                .until(
                        () -> app.bean(PendingEndpoint.class).pending().oldest(),
                        oldest -> oldest.size() == 1 && oldest.get(0).missingCount() == 1)
                .get(0);
        List<Integer> lastPart = List.of(pending.chunkCount() - 1);
        assertThat(pending.destination()).isEqualTo(queueName());
        assertThat(pending.missingIndexes()).isEqualTo(lastPart);

        patiently().ignoreException(MeterNotFoundException.class).untilAsserted(() -> {
            assertThat(heard.events)
                    .contains(new PayloadGivenUpEvent(
                            transport(), queueName(), pending.payloadId(), DropCause.TIMED_OUT, lastPart));
            assertThat(count("chunk4j.given.up")).isPositive();
        });
        assertThat(recorder.calls()).isEmpty();
    }

    @SqsTest
    void aDamagedChunkIsCountedAndAnnounced() throws Exception {
        sendDamaged();
        Recorder recorder = new Recorder();
        observed(recorder);

        patiently().until(() -> !heard.of(PayloadCorruptEvent.class).isEmpty());

        PayloadCorruptEvent event = heard.of(PayloadCorruptEvent.class).get(0);
        assertThat(event.destination()).isEqualTo(queueName());
        assertThat(event.reason()).contains("checksum");
        patiently().ignoreException(MeterNotFoundException.class).until(() -> count("chunk4j.corrupt") > 0);
        assertThat(recorder.calls()).isEmpty();
    }
}
