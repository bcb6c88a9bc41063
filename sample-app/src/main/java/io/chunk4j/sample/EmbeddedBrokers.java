package io.chunk4j.sample;

import java.io.IOException;
import java.security.SecureRandom;
import java.util.Base64;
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

/** Starts, on free loopback ports, each server that no property names, and makes up a key. A real application has no such class. */
final class EmbeddedBrokers implements ApplicationContextInitializer<ConfigurableApplicationContext> {

    private static final String SQS_ENDPOINT = "spring.cloud.aws.sqs.endpoint";
    private static final String S3_ENDPOINT = "spring.cloud.aws.s3.endpoint";
    private static final String JMS_URL = "spring.activemq.broker-url";

    @Override
    public void initialize(ConfigurableApplicationContext context) {
        ConfigurableEnvironment settings = context.getEnvironment();
        Map<String, Object> addresses = new HashMap<>();
        byte[] key = new byte[32];
        new SecureRandom().nextBytes(key);
        addresses.put("sample.key", Base64.getEncoder().encodeToString(key));
        if (!settings.containsProperty(S3_ENDPOINT)) {
            addresses.put(S3_ENDPOINT, startS3(context));
        }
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

    private static String startS3(ConfigurableApplicationContext context) {
        try {
            EmbeddedS3 s3 = new EmbeddedS3();
            stopLast(context, "s3Proxy", s3::stop);
            s3.awaitStart();
            return s3.endpoint();
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException("The embedded S3 server did not start", e);
        }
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
