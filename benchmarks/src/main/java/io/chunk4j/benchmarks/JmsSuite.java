package io.chunk4j.benchmarks;

import static io.chunk4j.benchmarks.Data.MIB;

import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.Transport;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.activemq.artemis.core.config.impl.ConfigurationImpl;
import org.apache.activemq.artemis.core.server.ActiveMQServer;
import org.apache.activemq.artemis.core.server.ActiveMQServers;
import org.apache.activemq.artemis.core.server.JournalType;
import org.apache.activemq.broker.BrokerService;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jms.annotation.JmsListener;
import org.springframework.jms.core.JmsTemplate;

/** From {@code JmsTemplate.convertAndSend} to the listener, with and without the starter, on brokers with no size limit. */
record JmsSuite(Options options) {

    private static final int SMALL_MESSAGES = 500;

    /** The contenders are close and a turn is short, so it takes many rounds to tell them apart from the noise. */
    private static final int ROUNDS_FACTOR = 10;

    record Chunked(Arrivals arrivals) {
        @ChunkedListener(value = "chunked", transport = Transport.JMS)
        public void on(org.springframework.messaging.Message<Object> message) {
            arrivals.add(message.getPayload());
        }
    }

    record Plain(Arrivals arrivals) {
        @JmsListener(destination = "plain")
        public void on(org.springframework.messaging.Message<Object> message) {
            arrivals.add(message.getPayload());
        }
    }

    void run() throws Exception {
        String url = "tcp://127.0.0.1:" + Servers.freePort();
        BrokerService classic = new BrokerService();
        classic.setPersistent(false);
        classic.setUseJmx(false);
        classic.addConnector(url);
        classic.start();
        try {
            race(
                    "ActiveMQ Classic",
                    "spring.activemq.broker-url=" + url,
                    "spring.autoconfigure.exclude=" + Applications.ARTEMIS);
        } finally {
            classic.stop();
        }

        url = "tcp://127.0.0.1:" + Servers.freePort();
        ConfigurationImpl configuration = new ConfigurationImpl();
        configuration.setBrokerInstance(
                options.root().resolve("benchmarks/target/artemis").toFile());
        configuration
                .setPersistenceEnabled(false)
                .setSecurityEnabled(false)
                .setJMXManagementEnabled(false)
                .setJournalType(JournalType.NIO)
                .setMaxDiskUsage(-1)
                .addAcceptorConfiguration("tcp", url);
        ActiveMQServer artemis = ActiveMQServers.newActiveMQServer(configuration, false);
        artemis.start();
        try {
            race("Artemis", "spring.artemis.broker-url=" + url, "spring.autoconfigure.exclude=" + Applications.CLASSIC);
        } finally {
            artemis.stop();
        }
    }

    private void race(String broker, String url, String exclusion) throws Exception {
        Arrivals arrivals = new Arrivals();
        String[] properties = {
            url,
            exclusion,
            "spring.artemis.mode=native",
            "spring.artemis.embedded.enabled=false",
            "spring.cloud.aws.sqs.enabled=false"
        };
        try (ConfigurableApplicationContext ours = Applications.start(
                        true, beans -> beans.registerBean(Chunked.class, () -> new Chunked(arrivals)), properties);
                ConfigurableApplicationContext plain = Applications.start(
                        false, beans -> beans.registerBean(Plain.class, () -> new Plain(arrivals)), properties)) {
            Map<String, List<?>> loads = new LinkedHashMap<>();
            loads.put("20 MiB JSON", List.of(Data.json(20 * MIB)));
            loads.put("20 MiB incompressible", List.of(Data.randomBytes(20 * MIB)));
            loads.put(
                    SMALL_MESSAGES + " messages of 1 KiB",
                    SqsSuite.slices(Data.randomText(SMALL_MESSAGES * 1024), 1024));
            Race.printHeading(broker + ", in memory", "payload", "chunk4j ms", "no starter ms", "against it");
            for (Map.Entry<String, List<?>> load : loads.entrySet()) {
                List<?> payloads = load.getValue();
                List<Race.Times> times = Race.run(
                        ROUNDS_FACTOR * options.rounds() + 1,
                        () -> arrivals.time(() -> send(ours, "chunked", payloads), payloads),
                        () -> arrivals.time(() -> send(plain, "plain", payloads), payloads));
                Race.printRow(
                        load.getKey(), times.get(0), times.get(1), times.get(0).against(times.get(1)));
            }
        }
    }

    private static void send(ConfigurableApplicationContext application, String queue, List<?> payloads) {
        JmsTemplate template = application.getBean(JmsTemplate.class);
        payloads.forEach(payload -> template.convertAndSend(queue, payload));
    }
}
