package io.chunk4j.sample;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;

/** A reading of chunk4j's own metrics. A message that fits is sent untouched, and moves none of them. */
record Traffic(long chunksSent, long chunksReceived, long wireBytes, long objects) {

    static Traffic of(MeterRegistry meters) {
        return new Traffic(
                total(meters, "chunk4j.sent.chunks"),
                total(meters, "chunk4j.received.chunks"),
                total(meters, "chunk4j.sent.wire.bytes") + total(meters, "chunk4j.sent.object.bytes"),
                total(meters, "chunk4j.sent.objects"));
    }

    Traffic since(Traffic before) {
        return new Traffic(
                chunksSent - before.chunksSent,
                chunksReceived - before.chunksReceived,
                wireBytes - before.wireBytes,
                objects - before.objects);
    }

    Report.Way way() {
        return objects > 0
                ? Report.Way.OBJECT
                : chunksSent > 1 ? Report.Way.CHUNKS : chunksSent == 1 ? Report.Way.ONE_MESSAGE : Report.Way.UNTOUCHED;
    }

    private static long total(MeterRegistry meters, String name) {
        return (long) meters.find(name).counters().stream()
                .mapToDouble(Counter::count)
                .sum();
    }
}
