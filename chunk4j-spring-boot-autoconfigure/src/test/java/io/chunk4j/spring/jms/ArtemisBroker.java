package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsBroker.deadLetters;
import static io.chunk4j.spring.jms.JmsBroker.unchecked;

import jakarta.jms.ConnectionFactory;
import jakarta.jms.XAConnectionFactory;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.apache.activemq.artemis.api.core.QueueConfiguration;
import org.apache.activemq.artemis.api.core.RoutingType;
import org.apache.activemq.artemis.api.core.SimpleString;
import org.apache.activemq.artemis.core.config.impl.ConfigurationImpl;
import org.apache.activemq.artemis.core.server.ActiveMQServer;
import org.apache.activemq.artemis.core.server.ActiveMQServers;
import org.apache.activemq.artemis.core.server.JournalType;
import org.apache.activemq.artemis.core.settings.impl.AddressFullMessagePolicy;
import org.apache.activemq.artemis.core.settings.impl.AddressSettings;
import org.apache.activemq.artemis.jms.client.ActiveMQConnectionFactory;

/** Artemis. */
public final class ArtemisBroker extends JmsBroker {

    private final Path directory;
    private ActiveMQServer server;

    private Consumer<ConfigurationImpl> setUp = configuration -> {};

    ArtemisBroker(Path directory) {
        this.directory = directory;
    }

    /** Starts the broker with a changed configuration. */
    void start(Consumer<ConfigurationImpl> change) {
        setUp = change;
        start();
    }

    public ActiveMQServer server() {
        return server;
    }

    @Override
    public void start() {
        ConfigurationImpl configuration = new ConfigurationImpl();
        configuration.setBrokerInstance(directory == null ? new File("target/artemis-" + port) : directory.toFile());
        configuration
                .setPersistenceEnabled(directory != null)
                .setSecurityEnabled(false)
                .setJMXManagementEnabled(false)
                .setJournalType(JournalType.NIO)
                .setJournalDatasync(false)
                .setMaxDiskUsage(-1)
                .setMessageExpiryScanPeriod(200);
        setUp.accept(configuration);
        unchecked(() -> {
            configuration.addAcceptorConfiguration("tcp", "tcp://127.0.0.1:" + port + "?protocols=CORE,AMQP");
            server = ActiveMQServers.newActiveMQServer(configuration, directory != null);
            server.start();
            return null;
        });
    }

    @Override
    public void close() {
        unchecked(() -> {
            server.stop();
            return null;
        });
    }

    @Override
    public List<String> properties() {
        return List.of(
                "test.vendor=artemis",
                "spring.artemis.mode=native",
                "spring.artemis.embedded.enabled=false",
                "spring.artemis.broker-url=" + url());
    }

    String url() {
        return "tcp://127.0.0.1:" + port;
    }

    @Override
    public ConnectionFactory plainFactory() {
        return new ActiveMQConnectionFactory(url());
    }

    @Override
    public XAConnectionFactory xaFactory() {
        return new ActiveMQConnectionFactory(url());
    }

    @Override
    public long depth(String queue) {

        return server.locateQueue(queue).getMessageCount();
    }

    @Override
    public int consumers(String queue) {
        return server.locateQueue(queue).getConsumerCount();
    }

    @Override
    public int subscribers(String topic) {
        return unchecked(() -> server.getPostOffice().listQueuesForAddress(SimpleString.of(topic))).stream()
                .mapToInt(queue -> queue.getConsumerCount())
                .sum();
    }

    @Override
    public int sessions() {
        return server.getSessions().size();
    }

    @Override
    public String createQueue(String name) {
        return create(QueueConfiguration.of(name), new AddressSettings());
    }

    @Override
    public String newExclusiveQueue() {
        return create(QueueConfiguration.of(newName("exclusive")).setExclusive(true), new AddressSettings());
    }

    /** Creates a queue that pages from its first message, and reads only so many bytes ahead. */
    String newPagingQueue(int readWindow) {
        AddressSettings paging = new AddressSettings()
                .setAddressFullMessagePolicy(AddressFullMessagePolicy.PAGE)
                .setMaxSizeBytes(0)
                .setPageSizeBytes(readWindow / 2)
                .setMaxReadPageBytes(readWindow);
        return create(QueueConfiguration.of(newName("paging")), paging);
    }

    boolean isPaging(String queue) {
        return server.locateQueue(queue).getPagingStore().isPaging();
    }

    private String create(QueueConfiguration queue, AddressSettings settings) {
        String name = queue.getName().toString();
        settings.setMaxDeliveryAttempts(DELIVERIES).setDeadLetterAddress(SimpleString.of(deadLetters(name)));
        server.getAddressSettingsRepository().addMatch(name, settings);
        unchecked(() -> {
            server.createQueue(QueueConfiguration.of(deadLetters(name)).setRoutingType(RoutingType.ANYCAST));
            return server.createQueue(queue.setRoutingType(RoutingType.ANYCAST));
        });
        return name;
    }
}
