package io.chunk4j.aws.internal;

import io.chunk4j.internal.Bounded;
import java.util.LinkedHashMap;
import java.util.Map;

/** Remembers the ids that recent heads got on FIFO queues or topics, and in which order. Its monitor guards both. */
public final class SentHeads {

    private static final int REMEMBERED = 10_000;

    private final Map<String, Long> order = new LinkedHashMap<>();
    private long count;

    /** Returns a mark for this moment. */
    public synchronized long mark() {
        return count;
    }

    /** Notes an id, and tells whether it was known before the mark. */
    public synchronized boolean repeats(String messageId, long mark) {
        Long known = order.putIfAbsent(messageId, count++);
        Bounded.dropEldest(order.keySet(), REMEMBERED);
        return known != null && known < mark;
    }
}
