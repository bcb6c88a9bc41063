package io.chunk4j.benchmarks;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** Where a listener puts what it gets, and where a run waits for it. */
final class Arrivals {

    private record Arrival(Object payload, long nanos) {}

    private final BlockingQueue<Arrival> arrivals = new LinkedBlockingQueue<>();

    void add(Object payload) {
        arrivals.add(new Arrival(payload, System.nanoTime()));
    }

    /** Returns the nanoseconds from the start of the send until the last listener call. What arrived is checked afterwards. */
    long time(Runnable send, List<?> expected) throws InterruptedException {
        List<Object> received = new ArrayList<>();
        long start = System.nanoTime();
        long end = start;
        send.run();
        while (received.size() < expected.size()) {
            Arrival arrival = requireNonNull(arrivals.poll(3, TimeUnit.MINUTES), "A message did not arrive");
            received.add(arrival.payload());
            end = Math.max(end, arrival.nanos());
        }
        if (!comparable(received).equals(comparable(expected))) {
            throw new IllegalStateException("What arrived is not what was sent");
        }
        return end - start;
    }

    private static Set<Object> comparable(List<?> payloads) {
        return payloads.stream()
                .map(payload -> payload instanceof byte[] bytes ? ByteBuffer.wrap(bytes) : payload)
                .collect(Collectors.toSet());
    }
}
