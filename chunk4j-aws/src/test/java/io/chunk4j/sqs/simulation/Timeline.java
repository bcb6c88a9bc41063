package io.chunk4j.sqs.simulation;

import io.chunk4j.sqs.testing.TestClock;
import java.time.Duration;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.function.BooleanSupplier;

/** Runs events in the order of their simulated times, on one thread, with one seeded source of chance. */
final class Timeline {

    private record Event(long at, long order, Runnable action) {}

    final TestClock clock = new TestClock();
    final Random random;
    private final PriorityQueue<Event> events =
            new PriorityQueue<>(Comparator.comparingLong(Event::at).thenComparingLong(Event::order));
    private long count;

    Timeline(long seed) {
        random = new Random(seed);
    }

    long now() {
        return clock.millis();
    }

    void after(long millis, Runnable action) {
        events.add(new Event(now() + millis, count++, action));
    }

    /** Runs until the condition holds, and tells whether it did in time. */
    boolean runUntil(BooleanSupplier done, Duration atMost) {
        long end = now() + atMost.toMillis();
        while (!done.getAsBoolean()) {
            if (events.element().at() > end) {
                return false;
            }
            Event next = events.remove();
            clock.advance(Duration.ofMillis(next.at() - now()));
            next.action().run();
        }
        return true;
    }
}
