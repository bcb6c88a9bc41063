package io.chunk4j.sample;

import java.util.HashMap;
import java.util.Map;
import org.apache.activemq.broker.BrokerService;
import org.elasticmq.rest.sqs.SQSRestServer;
import org.elasticmq.rest.sqs.SQSRestServerBuilder;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.support.DefaultSingletonBeanRegistry;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;

/** Starts, on free loopback ports, each broker that no property names. A real application has no such class. */
final class EmbeddedBrokers implements ApplicationContextInitializer<ConfigurableApplicationContext> {

    private static final String SQS_ENDPOINT = "spring.cloud.aws.sqs.endpoint";
    private static final String JMS_URL = "spring.activemq.broker-url";

    @Override
    public void initialize(ConfigurableApplicationContext context) {
        ConfigurableEnvironment settings = context.getEnvironment();
        Map<String, Object> addresses = new HashMap<>();
        if (!settings.containsProperty(SQS_ENDPOINT)) {
            SQSRestServer sqs = SQSRestServerBuilder.withInterface("127.0.0.1")
                    .withDynamicPort()
                    .start();
            addresses.put(
                    SQS_ENDPOINT,
                    "http://127.0.0.1:" + sqs.waitUntilStarted().localAddress().getPort());
            stopLast(context, "elasticMq", sqs::stopAndWait);
        }
        if (!settings.containsProperty(JMS_URL)) {
            BrokerService jms = new BrokerService();
            addresses.put(JMS_URL, start(jms));
            stopLast(context, "activeMq", jms::stop);
        }
        settings.getPropertySources().addLast(new MapPropertySource("embedded brokers", addresses));
    }

    private static String start(BrokerService broker) {
        broker.setPersistent(false);
        broker.setUseJmx(false);
        broker.setUseShutdownHook(false);
        broker.getSystemUsage().getMemoryUsage().setLimit(256L << 20);
        try {
            // A real limit: without chunk4j, this broker refuses the demo's large messages.
            var connector = broker.addConnector("tcp://127.0.0.1:0?wireFormat.maxFrameSize=2097152");
            broker.start();
            return "tcp://127.0.0.1:" + connector.getServer().getSocketAddress().getPort();
        } catch (Exception e) {
            throw new IllegalStateException("The embedded ActiveMQ broker did not start", e);
        }
    }

    /** Beans are destroyed in reverse order, so one registered this early outlives its clients. */
    private static void stopLast(ConfigurableApplicationContext context, String name, DisposableBean stop) {
        ((DefaultSingletonBeanRegistry) context.getBeanFactory()).registerDisposableBean(name, stop);
    }
}
