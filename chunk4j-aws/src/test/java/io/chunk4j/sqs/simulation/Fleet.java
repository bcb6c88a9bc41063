package io.chunk4j.sqs.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.testing.Bodies;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Some instances on one queue, a producer, and the record of what was sent and delivered. */
final class Fleet implements AutoCloseable {

    /** As many as 4 MiB that do not compress have. */
    static final int PARTS = 5;

    static final Duration ABANDON_AFTER = Duration.ofMinutes(10);

    final Timeline time;
    final SimulatedQueue queue;
    final QueueAddress address;
    final int maxReceiveCount;
    final List<String> warnings = new ArrayList<>();
    long listenerMillis = 20;

    /** One request or reply in so many takes up to two seconds; none if 0. */
    int oneSlowIn;

    /** What every request and reply takes on top, as under throttling. */
    long slowerByMillis;

    boolean listenersFail;

    /** If not negative, each head is sent again after this many milliseconds, as by a retry whose first reply was lost. */
    long repeatHeadsAfter = -1;

    /** The bodies of the listeners' calls, in order. Each begins with its group and its number. */
    final List<String> calls = new ArrayList<>();

    final Set<String> undelivered = new HashSet<>();
    private final Map<String, Long> sentAt = new HashMap<>();
    private final List<Long> delays = new ArrayList<>();
    private final List<SimulatedInstance> instances = new ArrayList<>();
    private final List<SimulatedInstance> everStarted = new ArrayList<>();
    private int payloads;

    Fleet(long seed, int size, boolean fifo, int maxReceiveCount) {
        this.time = new Timeline(seed);
        this.queue = new SimulatedQueue(time, fifo, maxReceiveCount);
        this.address =
                QueueAddress.of("https://sqs.eu-west-1.amazonaws.com/123456789012/orders" + (fifo ? ".fifo" : ""));
        this.maxReceiveCount = maxReceiveCount;
        IntStream.range(0, size).forEach(i -> instances.add(start()));
    }

    /** Returns the time that a request takes to reach SQS, or a reply to come back. */
    long latency() {
        return slowerByMillis
                + (oneSlowIn > 0 && time.random.nextInt(oneSlowIn) == 0
                        ? time.random.nextInt(2000)
                        : 5 + time.random.nextInt(15));
    }

    /** Sends large payloads, each followed by a small message, in three groups. With no interval they are a backlog. */
    void produce(int count, long intervalMillis) {
        for (int i = 0; i < count; i++) {
            String group = "g" + i % 3;
            String large = "%s %05d %s".formatted(group, 2 * payloads, Bodies.randomText(payloads, 100 * PARTS - 9));
            String small = "%s %05d".formatted(group, 2 * payloads++ + 1);
            undelivered.addAll(List.of(large, small));
            List<Envelope> chunks = chop(large);
            time.after(i * intervalMillis, () -> {
                chunks.stream()
                        .skip(1)
                        .forEach(part -> time.after(
                                intervalMillis == 0 ? 0 : latency() % 20,
                                () -> queue.send(part.toText(), null, Map.of())));
                time.after(intervalMillis == 0 ? 0 : 40, () -> {
                    sentAt.put(large, time.now());
                    queue.send(chunks.get(0).toText(), group, Map.of());
                    queue.send(small, group, Map.of());
                    if (repeatHeadsAfter >= 0) {
                        time.after(
                                repeatHeadsAfter, () -> queue.send(chunks.get(0).toText(), group, Map.of()));
                    }
                });
            });
        }
    }

    static List<Envelope> chop(String body) {
        return EnvelopeChopper.forText(113 + body.length() / PARTS)
                .withCompression(Compression.NONE)
                .chop(body.getBytes(UTF_8));
    }

    /** Replaces a random instance after a time, by killing it or by shutting it down. */
    void replaceOne(long afterMillis, boolean kill) {
        time.after(afterMillis, () -> {
            int index = time.random.nextInt(instances.size());
            SimulatedInstance old = instances.set(index, start());
            if (kill) {
                old.close();
            } else {
                old.shutDown();
            }
        });
    }

    private SimulatedInstance start() {
        SimulatedInstance instance = new SimulatedInstance(this);
        everStarted.add(instance);
        return instance;
    }

    /** Records a listener's call, and tells whether it succeeds. */
    boolean delivered(String body) {
        calls.add(body);
        if (undelivered.remove(body) && sentAt.containsKey(body)) {
            delays.add(time.now() - sentAt.get(body));
        }
        return !listenersFail;
    }

    /** Returns the receives of a part, the notes of a payload, and the median delay in seconds. */
    Cost cost() {
        List<Long> sorted = delays.stream().sorted().toList();
        return new Cost(
                (double) queue.partReceives / (PARTS * payloads),
                (double) queue.notes / payloads,
                sorted.get(sorted.size() / 2) / 1000.0);
    }

    record Cost(double receivesAPart, double notesAPayload, double medianSeconds) {}

    @Override
    public void close() {
        everStarted.forEach(SimulatedInstance::close);
    }
}
