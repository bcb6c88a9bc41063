package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.internal.SetupException;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import io.chunk4j.spring.support.Payloads;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JmsFairnessTest {

    static class Tenants {
        final List<String> calls = new CopyOnWriteArrayList<>();
        final Map<String, Integer> running = new HashMap<>();
        final AtomicInteger mostCalls = new AtomicInteger();
        final AtomicInteger mostClients = new AtomicInteger();
        final AtomicInteger redeliveries = new AtomicInteger();
        final Semaphore floodPermits = new Semaphore(0);

        @ChunkedListener(value = "${queue}", concurrency = "4")
        void receive(Message message) throws JMSException, InterruptedException {
            String client = String.valueOf(message.getObjectProperty("tenant"));
            synchronized (running) {
                mostCalls.accumulateAndGet(running.merge(client, 1, Integer::sum), Math::max);
                mostClients.accumulateAndGet(running.size(), Math::max);
            }
            redeliveries.addAndGet(message.getJMSRedelivered() ? 1 : 0);
            calls.add(client + ":" + message.getIntProperty("number"));
            if (client.equals("flood")) {
                // Work that takes a while, until the test lets it run freely.
                floodPermits.tryAcquire(200, TimeUnit.MILLISECONDS);
            }
            synchronized (running) {
                running.computeIfPresent(client, (name, count) -> count == 1 ? null : count - 1);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"CLASSIC,1,2", "ARTEMIS,1,2", "CLASSIC,2,1", "ARTEMIS,2,1"})
    void aFloodingClientStarvesNobodyAndLosesNoDeliveries(Vendor vendor, int maxCalls, int maxClients) {
        JmsBroker broker = vendor.shared();
        String queue = broker.newQueue();
        String fairness = "chunk4j.destinations." + queue + ".fairness.";
        List<Object> others = Arrays.asList("it's' OR 'a' = 'a", 7, true, 1.5f, null);
        try (JmsApp sender = new JmsApp(broker, SMALL_CHUNKS)) {
            IntStream.range(0, 120).forEach(number -> send(sender, queue, "flood", number));
            others.forEach(client -> send(sender, queue, client, 0));
        }
        try (JmsApp app = new JmsApp(
                broker,
                Tenants.class,
                "queue=" + queue,
                fairness + "header=tenant",
                fairness + "max-calls-per-client=" + maxCalls,
                fairness + "max-clients=" + maxClients)) {
            Tenants tenants = app.bean(Tenants.class);
            eventually()
                    .untilAsserted(() -> assertThat(tenants.calls)
                            .containsAll(
                                    others.stream().map(client -> client + ":0").toList()));
            assertThat(tenants.calls).hasSizeLessThan(100);

            tenants.floodPermits.release(1000);
            broker.awaitDrained(queue);
            List<String> flood = IntStream.range(0, 120)
                    .mapToObj(number -> "flood:" + number)
                    .toList();
            assertThat(tenants.calls).hasSize(125).containsAll(flood);
            if (maxCalls == 1) {
                assertThat(tenants.calls).containsSubsequence(flood);
            }
            assertThat(tenants.mostCalls).hasValueBetween(1, maxCalls);
            assertThat(tenants.mostClients).hasValueBetween(1, maxClients);
            assertThat(tenants.redeliveries).hasValue(0);
        }
    }

    private static void send(JmsApp app, String queue, Object client, int number) {
        app.template()
                .convertAndSend(queue, Payloads.randomBytes(number, number % 20 == 0 ? 30 * KIB : 10), message -> {
                    if (client != null) {
                        message.setObjectProperty("tenant", client);
                    }
                    message.setIntProperty("number", number);
                    return message;
                });
    }

    @Test
    void aHeaderThatNoSelectorCanNameStopsStartUp() {
        assertThatThrownBy(() -> new JmsApp(
                        Vendor.CLASSIC.shared(),
                        Inbox.class,
                        "queue=odd",
                        "chunk4j.destinations.odd.fairness.header=x-tenant"))
                .isInstanceOf(SetupException.class)
                .hasMessageContainingAll("'x-tenant'", "Java identifier");
    }
}
