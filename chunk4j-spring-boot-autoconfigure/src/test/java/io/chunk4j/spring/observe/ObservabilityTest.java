package io.chunk4j.spring.observe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.chunk4j.DropCause;
import io.chunk4j.internal.budget.Budget;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.Pending;
import io.chunk4j.internal.report.Reporter;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.spring.PayloadCorruptEvent;
import io.chunk4j.spring.PayloadGivenUpEvent;
import io.chunk4j.spring.PayloadStitchedEvent;
import io.chunk4j.spring.autoconfigure.ChunkAutoConfiguration;
import io.chunk4j.spring.autoconfigure.ChunkJdbcStoreAutoConfiguration;
import io.chunk4j.spring.autoconfigure.ChunkObservabilityAutoConfiguration;
import io.chunk4j.spring.internal.observe.ChunkEvents;
import io.chunk4j.spring.internal.observe.HealthIndicatorFactory;
import io.chunk4j.spring.internal.observe.PendingEndpoint;
import io.chunk4j.spring.store.Database;
import io.chunk4j.spring.support.Payloads;
import io.chunk4j.spring.support.SettableClock;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.search.Search;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.predicate.RuntimeHintsPredicates;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.health.actuate.endpoint.HealthEndpoint;
import org.springframework.boot.health.actuate.endpoint.IndicatedHealthDescriptor;
import org.springframework.boot.health.autoconfigure.actuate.endpoint.HealthEndpointAutoConfiguration;
import org.springframework.boot.health.autoconfigure.registry.HealthContributorRegistryAutoConfiguration;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import tools.jackson.databind.json.JsonMapper;

class ObservabilityTest {

    private static final DestinationId ORDERS = new DestinationId("sqs", "orders");
    private static final Manifest PAYLOAD = Manifest.of(new UUID(1, 2), 4, true, 9000, 3000, 7, false, null, null);

    private final ApplicationContextRunner bare = new ApplicationContextRunner()
            .withConfiguration(
                    AutoConfigurations.of(ChunkAutoConfiguration.class, ChunkObservabilityAutoConfiguration.class));
    private final ApplicationContextRunner application = bare.withConfiguration(AutoConfigurations.of(
                    HealthContributorRegistryAutoConfiguration.class, HealthEndpointAutoConfiguration.class))
            .withInitializer(
                    context -> context.addBeanFactoryPostProcessor(new LazyInitializationBeanFactoryPostProcessor()))
            .withPropertyValues("management.endpoints.web.exposure.include=health,chunk4j")
            .withBean(SimpleMeterRegistry.class)
            .withBean(Heard.class);

    private static Reporter reporter(ApplicationContext context) {
        return context.getBean(ChunkRuntime.class).reporter();
    }

    private static void reportOneOfEach(ApplicationContext context) {
        Stream.of(
                        new TransportEvent.Sent(ORDERS, PAYLOAD, 4200),
                        new TransportEvent.ChunkReceived(ORDERS, PAYLOAD, 1, 1400),
                        new TransportEvent.ChunkReceived(ORDERS, PAYLOAD, 2, 1300),
                        new TransportEvent.Duplicate(ORDERS, PAYLOAD.id()),
                        new TransportEvent.PartPassed(ORDERS, PAYLOAD.id(), true),
                        new TransportEvent.PartPassed(ORDERS, PAYLOAD.id(), false),
                        new TransportEvent.NoteSent(ORDERS),
                        new TransportEvent.Stitched(ORDERS, PAYLOAD, Duration.ofMillis(80)),
                        new TransportEvent.GivenUp(ORDERS, PAYLOAD.id(), DropCause.TIMED_OUT, List.of(0, 3)),
                        new TransportEvent.Corrupt(ORDERS, null, "cut short"))
                .forEach(reporter(context)::report);
    }

    private static IndicatedHealthDescriptor health(ApplicationContext context) {
        return (IndicatedHealthDescriptor) context.getBean(HealthEndpoint.class).healthForPath("chunk4j");
    }

    @Test
    void countsWhatIsReportedBeforeALazyRegistryIsFirstUsed() {
        application.run(context -> {
            reportOneOfEach(context);

            MeterRegistry meters = context.getBean(MeterRegistry.class);
            assertThat(meters.get("chunk4j.stitch.time").timer().totalTime(TimeUnit.MILLISECONDS))
                    .isEqualTo(80);
            assertThat(meters.get("chunk4j.given.up")
                            .tag("cause", "timed_out")
                            .counter()
                            .count())
                    .isOne();
            Map<String, Double> counts =
                    Search.in(meters).tags("transport", "sqs", "destination", "orders").counters().stream()
                            .collect(Collectors.toMap(
                                    counter -> counter.getId().getName(), counter -> counter.count(), Double::sum));
            assertThat(counts)
                    .containsOnly(
                            entry("chunk4j.sent.payloads", 1.0),
                            entry("chunk4j.sent.payload.bytes", 9000.0),
                            entry("chunk4j.sent.chunks", 4.0),
                            entry("chunk4j.sent.wire.bytes", 4200.0),
                            entry("chunk4j.received.payloads", 1.0),
                            entry("chunk4j.received.payload.bytes", 9000.0),
                            entry("chunk4j.received.chunks", 2.0),
                            entry("chunk4j.received.wire.bytes", 2700.0),
                            entry("chunk4j.duplicates", 1.0),
                            entry("chunk4j.sent.objects", 0.0),
                            entry("chunk4j.sent.object.bytes", 0.0),
                            entry("chunk4j.received.objects", 0.0),
                            entry("chunk4j.received.object.bytes", 0.0),
                            entry("chunk4j.bucket.failures", 0.0),
                            entry("chunk4j.parts.passed", 2.0),
                            entry("chunk4j.notes.sent", 1.0),
                            entry("chunk4j.corrupt", 1.0),
                            entry("chunk4j.given.up", 1.0));
        });
    }

    @Test
    void gaugesShowWhatIsHeldNow() {
        application.run(context -> {
            ChunkRuntime runtime = context.getBean(ChunkRuntime.class);
            MeterRegistry meters = context.getBean(MeterRegistry.class);
            Envelope chunk = EnvelopeChopper.forBytes(1000)
                    .chop(Payloads.randomBytes(1, 500))
                    .get(0);
            runtime.localStore().put(new PayloadKey("orders", PAYLOAD.id()), chunk);
            runtime.reporter()
                    .addPendingSource(() -> List.of(
                            new Pending(ORDERS, PAYLOAD, Instant.now(), List.of(3), 10),
                            new Pending(ORDERS, PAYLOAD, Instant.now().minusSeconds(3600), List.of(3), 20)));
            Budget.Reservation reserved = runtime.deliveryBudget().tryReserve(700);

            assertThat(meters.get("chunk4j.pending.payloads").gauge().value()).isEqualTo(2);
            assertThat(meters.get("chunk4j.pending.bytes").gauge().value()).isEqualTo(30);
            assertThat(meters.get("chunk4j.pending.age").timeGauge().value(TimeUnit.MINUTES))
                    .isBetween(59.0, 70.0);
            assertThat(meters.get("chunk4j.local.heap.bytes").gauge().value()).isEqualTo(500);
            assertThat(meters.get("chunk4j.local.disk.bytes").gauge().value()).isZero();
            assertThat(meters.get("chunk4j.delivery.used.bytes").gauge().value())
                    .isEqualTo(700);
            reserved.close();
            assertThat(meters.get("chunk4j.delivery.used.bytes").gauge().value())
                    .isZero();
        });
    }

    @Test
    void destinationsPastTheFirstHundredShareOneTag() {
        application.run(context -> {
            for (int number = 0; number < 1000; number++) {
                reporter(context)
                        .report(new TransportEvent.Sent(new DestinationId("jms", "reply-" + number), PAYLOAD, 1));
            }
            reporter(context).report(new TransportEvent.Sent(new DestinationId("jms", "reply-0"), PAYLOAD, 1));

            MeterRegistry meters = context.getBean(MeterRegistry.class);
            assertThat(meters.get("chunk4j.sent.payloads").counters()).hasSize(101);
            assertThat(meters.get("chunk4j.sent.payloads")
                            .tag("destination", "other")
                            .counter()
                            .count())
                    .isEqualTo(900);
            assertThat(meters.get("chunk4j.sent.payloads")
                            .tag("destination", "reply-0")
                            .counter()
                            .count())
                    .isEqualTo(2);
        });
    }

    @Test
    void publishesAnEventForAPayloadThatIsStitchedGivenUpOrCorrupt() {
        application.run(context -> {
            reportOneOfEach(context);

            assertThat(context.getBean(Heard.class).events)
                    .containsExactly(
                            new PayloadStitchedEvent("sqs", "orders", PAYLOAD.id(), 9000, 4, Duration.ofMillis(80)),
                            new PayloadGivenUpEvent("sqs", "orders", PAYLOAD.id(), DropCause.TIMED_OUT, List.of(0, 3)),
                            new PayloadCorruptEvent("sqs", "orders", null, "cut short"));
        });
    }

    @Test
    void theEndpointDescribesAPendingPayload() {
        SettableClock clock = new SettableClock();
        Reporter reporter = new Reporter();
        Pending pending = new Pending(ORDERS, PAYLOAD, clock.instant(), List.of(0, 3), 2000);
        reporter.addPendingSource(() -> List.of(pending));
        clock.advance(Duration.ofSeconds(12));

        JsonMapper json = new JsonMapper();
        assertThat(json.readTree(json.writeValueAsString(new PendingEndpoint(reporter, clock).pending())))
                .isEqualTo(json.readTree("""
                {"pendingPayloads": 1, "heldBytes": 2000, "oldest": [{
                  "transport": "sqs", "destination": "orders", "payloadId": "00000000-0000-0001-0000-000000000002",
                  "ageMillis": 12000, "size": 9000, "chunkCount": 4, "missingCount": 2, "missingIndexes": [0, 3],
                  "heldBytes": 2000}]}
                """));
    }

    @Test
    void theEndpointListsOnlyTheOldestPayloadsAndTheirLowestIndexes() {
        application.run(context -> {
            List<Integer> missing = IntStream.range(0, 5000).boxed().toList();
            reporter(context)
                    .addPendingSource(() -> IntStream.range(0, 2000)
                            .mapToObj(age -> new Pending(
                                    new DestinationId("sqs", "q" + age),
                                    PAYLOAD,
                                    Instant.EPOCH.minusSeconds(age),
                                    missing,
                                    1))
                            .toList());

            PendingEndpoint.Report report =
                    context.getBean(PendingEndpoint.class).pending();

            assertThat(report.pendingPayloads()).isEqualTo(2000);
            assertThat(report.oldest()).hasSize(500);
            assertThat(report.oldest().get(0).destination()).isEqualTo("q1999");
            assertThat(report.oldest().get(0).missingCount()).isEqualTo(5000);
            assertThat(report.oldest().get(0).missingIndexes()).isEqualTo(missing.subList(0, 100));
        });
    }

    @Test
    void theEndpointExistsOnlyOnceItIsExposed() {
        bare.run(context -> assertThat(context).doesNotHaveBean(PendingEndpoint.class));
    }

    @Test
    void theLocalStoreIsUpAndShowsItsRoom() {
        application.run(context -> {
            assertThat(health(context).getStatus()).isEqualTo(Status.UP);
            assertThat(health(context).getDetails())
                    .containsEntry("store", "local")
                    .containsKey("capacityBytes");
            assertThat(context.getBean("chunk4jHealthIndicator", HealthIndicator.class)
                            .health(false)
                            .getDetails())
                    .isEmpty();
        });
    }

    @Test
    void aSharedStoreIsDownWhileItCannotBeRead() {
        Database database = Database.inMemory();
        application
                .withConfiguration(
                        AutoConfigurations.of(DataSourceAutoConfiguration.class, ChunkJdbcStoreAutoConfiguration.class))
                .withPropertyValues(database.properties().toArray(String[]::new))
                .run(context -> {
                    database.sql().execute("ALTER TABLE chunk4j_payload RENAME TO elsewhere");
                    assertThat(health(context).getStatus()).isEqualTo(Status.DOWN);
                    assertThat(health(context).getDetails())
                            .containsEntry("store", "jdbc")
                            .containsKey("error");

                    database.sql().execute("ALTER TABLE elsewhere RENAME TO chunk4j_payload");
                    assertThat(health(context).getStatus()).isEqualTo(Status.UP);
                });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"management.health.chunk4j.enabled", "management.health.defaults.enabled", "chunk4j.enabled"})
    void theHealthIndicatorCanBeSwitchedOff(String property) {
        bare.withPropertyValues(property + "=false")
                .run(context -> assertThat(context).doesNotHaveBean(HealthIndicator.class));
    }

    @Test
    void withoutTheLibrariesOnlyTheEventsRemain() {
        bare.withClassLoader(new FilteredClassLoader(
                        "io.micrometer.core", "org.springframework.boot.actuate", "org.springframework.boot.health"))
                .withPropertyValues("management.endpoints.web.exposure.include=*")
                .run(context -> assertThat(context)
                        .hasSingleBean(ChunkEvents.class)
                        .doesNotHaveBean("chunk4jMetrics")
                        .doesNotHaveBean("chunk4jEndpoint")
                        .doesNotHaveBean("chunk4jHealthIndicator"));
    }

    @Test
    void keepsTheHealthProxyInANativeImage() {
        RuntimeHints hints = new RuntimeHints();

        new HealthIndicatorFactory.Hints().registerHints(hints, getClass().getClassLoader());

        assertThat(RuntimeHintsPredicates.proxies().forInterfaces(HealthIndicator.class))
                .accepts(hints);
    }
}
