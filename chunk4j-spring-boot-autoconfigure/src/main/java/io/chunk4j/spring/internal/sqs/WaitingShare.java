package io.chunk4j.spring.internal.sqs;

import java.util.concurrent.atomic.AtomicInteger;

/** Divides the heap for waiting messages among the queues that have any. */
final class WaitingShare {

    private final long bytes;
    private final AtomicInteger queues = new AtomicInteger();

    WaitingShare(long bytes) {
        this.bytes = bytes;
    }

    void join() {
        queues.incrementAndGet();
    }

    void leave() {
        queues.decrementAndGet();
    }

    long bytesPerQueue() {
        return bytes / Math.max(1, queues.get());
    }
}
