package io.chunk4j.sqs.internal.inbox;

import java.util.concurrent.atomic.AtomicInteger;

/** Divides the heap for waiting messages among the queues that have any. Thread-safe. */
public final class WaitingShare {

    private final long bytes;
    private final AtomicInteger queues = new AtomicInteger();

    public WaitingShare(long bytes) {
        this.bytes = bytes;
    }

    public void join() {
        queues.incrementAndGet();
    }

    void leave() {
        queues.decrementAndGet();
    }

    long bytesPerQueue() {
        return bytes / Math.max(1, queues.get());
    }
}
