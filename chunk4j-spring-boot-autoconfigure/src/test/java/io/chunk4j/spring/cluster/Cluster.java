package io.chunk4j.spring.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.autoconfigure.ChunkJmsAutoConfiguration;
import io.chunk4j.spring.jms.JmsBroker;
import io.chunk4j.spring.rig.S3Server;
import io.chunk4j.spring.rig.TestBucket;
import io.chunk4j.spring.rig.TestKeys;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.SqsBackend;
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

/** Consumer JVMs with their queues, and a producer in this JVM that has no store. */
final class Cluster implements AutoCloseable {

    static final int SIZE = 3;
    static final int CHUNK_SIZE = Integer.getInteger("chunk4j.soak.message-kib", 32) * Payloads.KIB;

    final Journal journal;
    final List<Lane> lanes;
    final Queues queues;
    /** Null if there is none. */
    final TestBucket bucket;

    private final Path directory;
    private final List<String> arguments = new ArrayList<>(List.of("-Xmx768m"));
    private final Map<Integer, ChildJvm> consumers = new HashMap<>();
    private final Map<Parcel, String> sentElsewhere = new HashMap<>();
    private final Producer producer;

    Cluster(StoreServer store, JmsBroker broker, int visibilitySeconds, Path directory) throws IOException {
        this(store, broker, null, visibilitySeconds, directory);
    }

    /**
     * Creates the queues, and starts no consumer yet.
     *
     * @param store null for consumers that share none
     * @param broker null for SQS alone
     * @param s3 null for no bucket
     * @param directory gets the journal and the consumers' logs
     */
    Cluster(StoreServer store, JmsBroker broker, S3Server s3, int visibilitySeconds, Path directory, String... settings)
            throws IOException {
        FileSystemUtils.deleteRecursively(directory);
        this.directory = Files.createDirectories(directory);
        this.journal = new Journal(Files.createFile(directory.resolve("journal")));
        this.lanes = Stream.of(Lane.values())
                .filter(lane -> (broker != null || !lane.isJms())
                        && (store != null || lane != Lane.JMS_STORE)
                        && (s3 != null || !lane.hasBucket()))
                .toList();
        this.queues = new Queues(lanes, broker, visibilitySeconds);
        queues.names().forEach((lane, name) -> arguments.add("test." + lane + "=" + name));

        List<String> common = new ArrayList<>(SqsBackend.properties());
        List<Class<?>> automatic = new ArrayList<>();
        common.add("chunk4j.sqs.max-message-size=" + CHUNK_SIZE + "B");
        if (broker != null) {
            automatic.addAll(List.of(
                    ActiveMQAutoConfiguration.class, JmsAutoConfiguration.class, ChunkJmsAutoConfiguration.class));
            broker.properties()
                    .forEach(property -> common.add(property.replaceAll(
                            "maximumRedeliveries=\\d+", "maximumRedeliveries=" + (Queues.MAX_RECEIVE_COUNT - 1))));
            common.add("chunk4j.jms.max-message-size=" + CHUNK_SIZE + "B");
            common.add("chunk4j.jms.stitch-in=transaction");
        }
        if (lanes.contains(Lane.JMS_STORE)) {
            common.add("chunk4j.destinations[" + queues.names().get(Lane.JMS_STORE) + "].stitch-in=store");
        }
        bucket = s3 == null ? null : new TestBucket(s3);
        if (s3 != null) {
            common.addAll(List.of(
                    "test.s3=" + s3.endpoint(),
                    "chunk4j.encryption.keys.a=" + TestKeys.secret("a"),
                    "logging.level.io.chunk4j.lifecycle=off"));
            for (Lane lane : List.of(Lane.SQS_BUCKET, Lane.JMS_BUCKET)) {
                String own = "chunk4j.destinations[" + queues.names().get(lane) + "].";
                common.addAll(List.of(
                        own + "offload.bucket=" + bucket.name,
                        own + "offload.prefix=" + lane + "/",
                        own + "encryption.active-key=a",
                        own + "encryption.required=true"));
            }
            automatic.add(UnreliableS3.class);
        }
        common.addAll(List.of(settings));
        producer = new Producer(
                queues.names(),
                Stream.concat(common.stream(), automatic.stream()).toArray());

        automatic.addAll(SqsApp.AUTO_CONFIGURATIONS);
        if (store != null) {
            automatic.addAll(store.autoConfigurations());
            arguments.addAll(store.properties());
        }
        arguments.add("-Dtest.auto-configurations="
                + automatic.stream().map(Class::getName).collect(Collectors.joining(",")));
        arguments.add("test.journal=" + journal.file());
        arguments.addAll(common);
    }

    /** Starts {@link #SIZE} consumers side by side, and returns once all listen. */
    void startAll() {
        for (int number = 0; number < SIZE; number++) {
            consumers.put(number, Version.TODAY.start(ConsumerMain.class, arguments));
        }
        consumers.values().forEach(Version.TODAY::awaitReady);
    }

    /** Starts a consumer, and returns once it listens. */
    void start(int number, Version version, String... settings) {
        consumers.put(number, version.start(ConsumerMain.class, argumentsWith(settings)));
        version.awaitReady(consumers.get(number));
    }

    private List<String> argumentsWith(String... settings) {
        return Stream.concat(arguments.stream(), Stream.of(settings)).toList();
    }

    List<Parcel> plan(long seed, int count) {
        return Parcel.plan(seed, count, lanes, CHUNK_SIZE);
    }

    /** Sends in the background, and returns when that many of the parcels are sent. */
    void send(List<Parcel> parcels, int waitFor) throws InterruptedException {
        producer.send(parcels, waitFor);
    }

    /** Sends a whole plan from another JVM. */
    void sendFrom(Version version, long seed, int count) {
        String names = lanes.stream().map(Lane::name).collect(Collectors.joining(","));
        try (ChildJvm sender = version.start(
                SenderMain.class, argumentsWith("test.seed=" + seed, "test.count=" + count, "test.lanes=" + names))) {
            version.awaitReady(sender);
            sender.awaitLine(SenderMain.SENT);
        }
        plan(seed, count).forEach(parcel -> sentElsewhere.put(parcel, Payloads.digest(parcel.text())));
    }

    List<String> lines(int number, String prefix) {
        return consumers.get(number).lines(prefix);
    }

    String output(int number) {
        return consumers.get(number).output();
    }

    void kill(int number) throws IOException {
        ChildJvm consumer = consumers.remove(number);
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

    void killAll() throws IOException {
        for (int number : List.copyOf(consumers.keySet())) {
            kill(number);
        }
    }

    /** Waits until all is sent and delivered, or until nothing new has been delivered for so long. */
    void awaitDeliveries(Duration patience) {
        awaitDeliveries(awaitSent().size(), patience);
    }

    /** Returns false if it has stopped waiting for that many. */
    boolean awaitDeliveries(int count, Duration patience) {
        try {
            for (long delivered = journal.delivered(); delivered < count; delivered = journal.delivered()) {
                long before = delivered;
                Awaitility.await().atMost(patience).until(() -> journal.delivered() > before);
            }
            return true;
        } catch (ConditionTimeoutException e) {
            System.out.println(
                    "Stopped waiting, with " + lanes.stream().map(queues::size).toList() + " messages on " + lanes);
            return false;
        }
    }

    private Map<Parcel, String> awaitSent() {
        Map<Parcel, String> sent = new HashMap<>(producer.awaitSent());
        sent.putAll(sentElsewhere);
        return sent;
    }

    Tally tally() {
        return Tally.of(
                awaitSent(),
                journal.calls(),
                lanes.stream()
                        .flatMap(lane -> queues.deadLetters(lane).stream())
                        .toList());
    }

    Tally tally(Lane lane) {
        Map<Parcel, String> sent = awaitSent();
        sent.keySet().removeIf(parcel -> parcel.lane() != lane);
        Set<Integer> numbers = sent.keySet().stream().map(Parcel::number).collect(Collectors.toSet());
        return Tally.of(
                sent,
                journal.calls().stream()
                        .filter(call -> numbers.contains(call.number()))
                        .toList(),
                queues.deadLetters(lane));
    }

    @Override
    public void close() throws IOException {
        try {
            killAll();
        } finally {
            consumers.values().forEach(ChildJvm::close);
            producer.close();
            queues.close();
        }
    }
}
