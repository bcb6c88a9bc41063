package io.chunk4j.spring.internal.observe;

import static java.util.Objects.requireNonNull;

import io.chunk4j.DropCause;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.TransportEvent;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.BaseUnits;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;

/** The counters of one destination. All exist from its first chunk on, so that an alert sees a rise from zero. */
final class DestinationMeters {

    /** What went one way. */
    private record Traffic(
            Counter payloads,
            Counter payloadBytes,
            Counter chunks,
            Counter wireBytes,
            Counter objects,
            Counter objectBytes) {
        void count(Manifest payload) {
            payloads.increment();
            payloadBytes.increment((double) payload.size());
            if (payload.object() != null) {
                objects.increment();
                objectBytes.increment((double) payload.packedSize());
            }
        }
    }

    private final MeterRegistry registry;
    private final Tags tags;
    private final Traffic sent;
    private final Traffic received;
    private final Timer stitchTime;
    private final Counter duplicates;
    private final Counter corrupt;
    private final Counter released;
    private final Counter sentAgain;
    private final Counter notes;
    private final Counter bucketFailures;
    private final Map<DropCause, Counter> givenUp = new EnumMap<>(DropCause.class);

    DestinationMeters(MeterRegistry registry, DestinationId destinationId) {
        this.registry = registry;
        this.tags = Tags.of("transport", destinationId.transport(), "destination", destinationId.name());
        sent = traffic("sent");
        received = traffic("received");
        stitchTime = Timer.builder("chunk4j.stitch.time")
                .description("Time from a payload's first chunk until it is whole")
                .tags(tags)
                .register(registry);
        duplicates =
                counter("chunk4j.duplicates", "Chunks that had arrived before").register(registry);
        corrupt = counter("chunk4j.corrupt", "Damaged chunks and payloads refused")
                .register(registry);
        bucketFailures = counter("chunk4j.bucket.failures", "Transfers and deletes that a bucket did not carry out")
                .register(registry);
        released = passed("release");
        sentAgain = passed("send");
        notes = counter("chunk4j.notes.sent", "Notes that ask other instances for parts")
                .register(registry);
        for (DropCause cause : DropCause.values()) {
            givenUp.put(
                    cause,
                    counter("chunk4j.given.up", "Unfinished payloads handed back to the broker")
                            .tag("cause", cause.name().toLowerCase(Locale.ROOT))
                            .register(registry));
        }
    }

    private Counter passed(String by) {
        return counter("chunk4j.parts.passed", "Parts put back on the queue, for another instance or for later")
                .tag("by", by)
                .register(registry);
    }

    private Traffic traffic(String direction) {
        String prefix = "chunk4j." + direction;
        return new Traffic(
                counter(prefix + ".payloads", "Chopped payloads " + direction).register(registry),
                counter(prefix + ".payload.bytes", "Original size of the payloads " + direction)
                        .baseUnit(BaseUnits.BYTES)
                        .register(registry),
                counter(prefix + ".chunks", "Chunks " + direction).register(registry),
                counter(prefix + ".wire.bytes", "Size of the chunks " + direction)
                        .baseUnit(BaseUnits.BYTES)
                        .register(registry),
                counter(prefix + ".objects", "Payloads " + direction + " through a bucket")
                        .register(registry),
                counter(prefix + ".object.bytes", "Size of their objects")
                        .baseUnit(BaseUnits.BYTES)
                        .register(registry));
    }

    private Counter.Builder counter(String name, String description) {
        return Counter.builder(name).description(description).tags(tags);
    }

    void record(TransportEvent event) {
        if (event instanceof TransportEvent.Sent send) {
            sent.count(send.payload());
            sent.chunks().increment(send.payload().count());
            sent.wireBytes().increment((double) send.wireBytes());
        } else if (event instanceof TransportEvent.ChunkReceived chunk) {
            received.chunks().increment();
            received.wireBytes().increment((double) chunk.wireBytes());
        } else if (event instanceof TransportEvent.Stitched stitched) {
            received.count(stitched.payload());
            stitchTime.record(stitched.time());
        } else if (event instanceof TransportEvent.GivenUp drop) {
            requireNonNull(givenUp.get(drop.cause())).increment();
        } else if (event instanceof TransportEvent.Duplicate) {
            duplicates.increment();
        } else if (event instanceof TransportEvent.Corrupt) {
            corrupt.increment();
        } else if (event instanceof TransportEvent.PartPassed part) {
            (part.sentAgain() ? sentAgain : released).increment();
        } else if (event instanceof TransportEvent.NoteSent) {
            notes.increment();
        } else if (event instanceof TransportEvent.BucketFailed) {
            bucketFailures.increment();
        }
    }
}
