package io.chunk4j.spring.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.autoconfigure.ChunkJmsAutoConfiguration;
import io.chunk4j.spring.jms.JmsBroker;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.SqsBackend;
import io.chunk4j.spring.sqs.TestQueue;
import io.chunk4j.spring.store.StoreServer;
import io.chunk4j.spring.support.ChildJvm;
import io.chunk4j.spring.support.Payloads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionTimeoutException;
import org.springframework.boot.activemq.autoconfigure.ActiveMQAutoConfiguration;
import org.springframework.boot.jms.autoconfigure.JmsAutoConfiguration;
import org.springframework.util.FileSystemUtils;

/** Three consumer JVMs on one store, with their queues, and a producer in this JVM that has no store. */
final class Cluster implements AutoCloseable {

    static final int SIZE = 3;
    static final int CHUNK_SIZE = 32 * Payloads.KIB;

    final Journal journal;

    private final Path directory;
    private final List<Lane> lanes;
    private final List<TestQueue> queues = new ArrayList<>();
    private final List<String> arguments = new ArrayList<>(List.of("-Xmx768m"));
    private final List<ChildJvm> consumers = new ArrayList<>();
    private final Producer producer;

    /**
     * Starts everything, and returns once all consumers listen.
     *
     * @param broker null for SQS alone
     * @param directory gets the journal and the consumers' logs
     */
    Cluster(StoreServer store, JmsBroker broker, int visibilitySeconds, Path directory, String... settings)
            throws IOException {
        FileSystemUtils.deleteRecursively(directory);
        this.directory = Files.createDirectories(directory);
        this.journal = new Journal(Files.createFile(directory.resolve("journal")));
        this.lanes = Stream.of(Lane.values())
                .filter(lane -> broker != null || !lane.isJms())
                .toList();

        Map<Lane, String> names = new HashMap<>();
        for (Lane lane : lanes) {
            names.put(lane, lane.isJms() ? broker.newQueue() : newSqsQueue(lane, visibilitySeconds));
            arguments.add("test." + lane + "=" + names.get(lane));
        }
        List<String> common = new ArrayList<>(SqsBackend.properties());
        List<Class<?>> automatic = new ArrayList<>();
        common.add("chunk4j.sqs.max-message-size=" + CHUNK_SIZE);
        if (broker != null) {
            automatic.addAll(List.of(
                    ActiveMQAutoConfiguration.class, JmsAutoConfiguration.class, ChunkJmsAutoConfiguration.class));
            // Nothing reads the dead-letter queue, so a payload there would count as lost.
            broker.properties()
                    .forEach(property -> common.add(property.replaceAll("(maximumRedeliveries=)\\d+", "$1-1")));
            common.add("chunk4j.jms.max-message-size=" + CHUNK_SIZE);
            common.add("chunk4j.jms.stitch-in=transaction");
            common.add("chunk4j.destinations[" + names.get(Lane.JMS_STORE) + "].stitch-in=store");
        }
        common.addAll(List.of(settings));
        producer = new Producer(
                names, Stream.concat(common.stream(), automatic.stream()).toArray());

        automatic.addAll(SqsApp.AUTO_CONFIGURATIONS);
        automatic.addAll(store.autoConfigurations());
        arguments.add("-Dtest.auto-configurations="
                + automatic.stream().map(Class::getName).collect(Collectors.joining(",")));
        arguments.add("test.journal=" + journal.file());
        arguments.addAll(store.properties());
        arguments.addAll(common);
        for (int number = 0; number < SIZE; number++) {
            consumers.add(new ChildJvm(ConsumerMain.class, arguments));
        }
        consumers.forEach(consumer -> consumer.awaitLine("READY"));
    }

    private String newSqsQueue(Lane lane, int visibilitySeconds) {
        TestQueue queue = TestQueue.create(lane.ordered, "VisibilityTimeout=" + visibilitySeconds);
        queues.add(queue);
        return queue.name();
    }

    List<Parcel> plan(long seed, int count) {
        return Parcel.plan(seed, count, lanes, CHUNK_SIZE);
    }

    /** Sends in the background, and returns when that many of the parcels are sent. */
    void send(List<Parcel> parcels, int waitFor) throws InterruptedException {
        producer.send(parcels, waitFor);
    }

    void kill(int number) throws IOException {
        ChildJvm consumer = consumers.get(number);
        boolean wasAlive = consumer.isAlive();
        consumer.kill();
        Files.writeString(
                directory.resolve("consumer-" + number + ".log"),
                consumer.output() + "\n",
                StandardOpenOption.CREATE,
                StandardOpenOption.APPEND);
        assertThat(wasAlive)
                .as("consumer %d must not end by itself; see %s", number, directory)
                .isTrue();
    }

    void restart(int number) {
        consumers.set(number, new ChildJvm(ConsumerMain.class, arguments));
        consumers.get(number).awaitLine("READY");
    }

    /** Waits until all is sent and delivered, or until nothing new has been delivered for so long. */
    void awaitDeliveries(Duration patience) {
        int sent = producer.awaitSent().size();
        try {
            for (long delivered = journal.delivered(); delivered < sent; delivered = journal.delivered()) {
                long before = delivered;
                Awaitility.await().atMost(patience).until(() -> journal.delivered() > before);
            }
        } catch (ConditionTimeoutException e) {
            System.out.println("Stopped waiting, with "
                    + queues.stream().map(TestQueue::size).toList() + " messages on the SQS queues");
        }
    }

    void awaitEmptySqsQueues() {
        queues.forEach(TestQueue::awaitEmpty);
    }

    Tally tally() {
        return Tally.of(producer.awaitSent(), journal.calls());
    }

    Tally tally(Lane lane) {
        Map<Parcel, String> sent = new HashMap<>(producer.awaitSent());
        sent.keySet().removeIf(parcel -> parcel.lane() != lane);
        Set<Integer> numbers = sent.keySet().stream().map(Parcel::number).collect(Collectors.toSet());
        return Tally.of(
                sent,
                journal.calls().stream()
                        .filter(call -> numbers.contains(call.number()))
                        .toList());
    }

    @Override
    public void close() throws IOException {
        try {
            for (int number = 0; number < SIZE; number++) {
                kill(number);
            }
        } finally {
            consumers.forEach(ChildJvm::close);
            producer.close();
            queues.forEach(TestQueue::delete);
        }
    }
}
