package io.chunk4j.sqs.internal.send;

import io.chunk4j.internal.Bounded;
import java.util.LinkedHashMap;
import java.util.Map;

/** Remembers the ids that SQS gave to recent heads on FIFO queues, and in which order. Its monitor guards both. */
final class SentHeads {

    private static final int REMEMBERED = 10_000;

    private final Map<String, Long> order = new LinkedHashMap<>();
    private long count;

    /** Returns a mark for this moment. */
    synchronized long mark() {
        return count;
    }

    /** Notes an id, and tells whether it was known before the mark. */
    synchronized boolean repeats(String messageId, long mark) {
        Long known = order.putIfAbsent(messageId, count++);
        Bounded.dropEldest(order.keySet(), REMEMBERED);
        return known != null && known < mark;
    }
}
