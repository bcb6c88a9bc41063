package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsBroker.deadLetters;
import static io.chunk4j.spring.jms.JmsBroker.unchecked;
import static org.assertj.core.api.Assertions.assertThat;

import jakarta.jms.ConnectionFactory;
import jakarta.jms.XAConnectionFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.apache.activemq.ActiveMQConnectionFactory;
import org.apache.activemq.ActiveMQXAConnectionFactory;
import org.apache.activemq.broker.BrokerService;
import org.apache.activemq.broker.region.DurableTopicSubscription;
import org.apache.activemq.broker.region.RegionBroker;
import org.apache.activemq.broker.region.policy.IndividualDeadLetterStrategy;
import org.apache.activemq.broker.region.policy.PolicyEntry;
import org.apache.activemq.broker.region.policy.PolicyMap;
import org.apache.activemq.command.ActiveMQQueue;
import org.apache.activemq.command.ActiveMQTopic;

/** ActiveMQ Classic, which refuses any frame over 1 MiB. */
final class ClassicBroker extends JmsBroker {

    static final int MAX_FRAME_SIZE = 1 << 20;

    private final Path directory;
    private BrokerService service;

    private final Consumer<BrokerService> setUp;

    ClassicBroker(Path directory) {
        this(directory, service -> {});
    }

    /** Creates a broker that {@code setUp} changes before it starts. */
    ClassicBroker(Path directory, Consumer<BrokerService> setUp) {
        this.directory = directory;
        this.setUp = setUp;
    }

    BrokerService service() {
        return service;
    }

    @Override
    public void start() {
        service = new BrokerService();
        service.setBrokerName("classic-" + port);
        service.setUseJmx(false);
        service.setUseShutdownHook(false);
        service.setAdvisorySupport(false);
        service.setPersistent(directory != null);
        service.setDataDirectory(directory == null ? "target/classic" : directory.toString());
        PolicyMap policies = new PolicyMap();
        policies.setDefaultEntry(policy());
        PolicyEntry exclusive = policy();
        exclusive.setAllConsumersExclusiveByDefault(true);
        policies.put(new ActiveMQQueue("exclusive.>"), exclusive);
        service.setDestinationPolicy(policies);
        setUp.accept(service);
        unchecked(() -> {
            service.addConnector("tcp://127.0.0.1:" + port + "?wireFormat.maxFrameSize=" + MAX_FRAME_SIZE);
            service.start();
            return service.waitUntilStarted();
        });
    }

    private static PolicyEntry policy() {
        IndividualDeadLetterStrategy deadLetters = new IndividualDeadLetterStrategy();
        deadLetters.setQueuePrefix("DLQ.");
        deadLetters.setTopicPrefix("DLQ.");
        deadLetters.setEnableAudit(false);
        PolicyEntry policy = new PolicyEntry();
        policy.setDeadLetterStrategy(deadLetters);
        return policy;
    }

    @Override
    public void close() {
        unchecked(() -> {
            service.stop();
            service.waitUntilStopped();
            return null;
        });
    }

    private String url() {
        return "tcp://127.0.0.1:" + port + "?jms.watchTopicAdvisories=false&jms.redeliveryPolicy.maximumRedeliveries="
                + (DELIVERIES - 1)
                + "&jms.redeliveryPolicy.initialRedeliveryDelay=50&jms.redeliveryPolicy.redeliveryDelay=50";
    }

    @Override
    public List<String> properties() {
        return List.of(
                "test.vendor=classic", "spring.activemq.broker-url=" + url(), "spring.activemq.embedded.enabled=false");
    }

    @Override
    public ConnectionFactory plainFactory() {
        // With a larger prefetch, a long transaction waits half a minute for the broker to load more messages.
        return new ActiveMQConnectionFactory(url() + "&jms.prefetchPolicy.queuePrefetch=100");
    }

    @Override
    public XAConnectionFactory xaFactory() {
        return new ActiveMQXAConnectionFactory(url());
    }

    @Override
    public long depth(String queue) {
        return unchecked(() -> service.getDestination(new ActiveMQQueue(queue)))
                .getDestinationStatistics()
                .getMessages()
                .getCount();
    }

    @Override
    public int consumers(String queue) {
        return unchecked(() -> service.getDestination(new ActiveMQQueue(queue)))
                .getConsumers()
                .size();
    }

    @Override
    public int subscribers(String topic) {
        return (int) unchecked(() -> service.getDestination(new ActiveMQTopic(topic))).getConsumers().stream()
                .filter(subscriber -> !(subscriber instanceof DurableTopicSubscription durable) || durable.isActive())
                .count();
    }

    @Override
    public int sessions() {
        return ((RegionBroker) service.getRegionBroker())
                .getConnectionStates().values().stream()
                        .mapToInt(connection -> connection.getSessionIds().size())
                        .sum();
    }

    @Override
    public String createQueue(String name) {
        assertThat(depth(name) + depth(deadLetters(name))).isZero();
        return name;
    }

    @Override
    public String newExclusiveQueue() {
        return createQueue(newName("exclusive.queue"));
    }
}
