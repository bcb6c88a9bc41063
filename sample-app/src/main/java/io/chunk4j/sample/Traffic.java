package io.chunk4j.sample;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;

/** A reading of chunk4j's own metrics. A message that fits is sent untouched, and moves none of them. */
record Traffic(long chunksSent, long chunksReceived, long wireBytes) {

    static Traffic of(MeterRegistry meters) {
        return new Traffic(
                total(meters, "chunk4j.sent.chunks"),
                total(meters, "chunk4j.received.chunks"),
                total(meters, "chunk4j.sent.wire.bytes"));
    }

    Traffic since(Traffic before) {
        return new Traffic(
                chunksSent - before.chunksSent, chunksReceived - before.chunksReceived, wireBytes - before.wireBytes);
    }

    private static long total(MeterRegistry meters, String name) {
        return (long) meters.find(name).counters().stream()
                .mapToDouble(Counter::count)
                .sum();
    }
}
