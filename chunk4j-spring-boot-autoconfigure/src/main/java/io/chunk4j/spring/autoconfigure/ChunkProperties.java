package io.chunk4j.spring.autoconfigure;

import io.chunk4j.internal.Defaults;
import io.chunk4j.internal.bucket.AllowedObjects;
import io.chunk4j.internal.settings.Limits;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.wire.Compression;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The properties that hold for every transport.
 *
 * @param enabled Whether chunk4j is active at all. If not, nothing is chopped and its listeners do not run.
 * @param maxPayloadSize Largest payload to send or to stitch.
 * @param compression Compression for oversized payloads. Receivers read either kind.
 * @param destinations Overrides by queue or topic name.
 */
@ConfigurationProperties("chunk4j")
record ChunkProperties(
        @DefaultValue("true") boolean enabled,
        @DefaultValue("128MB") DataSize maxPayloadSize,
        @DefaultValue("zstd") Compression compression,
        @DefaultValue Send send,
        @DefaultValue Receive receive,
        @DefaultValue Stitch stitch,
        @DefaultValue @NestedConfigurationProperty OffloadProperties offload,
        @DefaultValue @NestedConfigurationProperty EncryptionProperties encryption,
        @DefaultValue Map<String, DestinationProperties> destinations) {

    /**
     * Limits on sending.
     *
     * @param maxRequestsInFlight Most chunk requests to SQS at once, across all sends.
     * @param maxBytesPerSecond Rate at which chunks are sent. Unlimited if not set.
     */
    record Send(
            @DefaultValue("10") int maxRequestsInFlight,
            @Nullable DataSize maxBytesPerSecond) {}

    /**
     * Limits on receiving.
     *
     * @param maxBytesPerSecond Rate at which chunks are received. Unlimited if not set.
     */
    record Receive(@Nullable DataSize maxBytesPerSecond) {}

    /**
     * Limits on stitching.
     *
     * @param maxTime How long a payload may wait for its next chunk before it is handed back to the broker.
     * @param abandonAfter How long parts wait on SQS for their head before they are left to the dead-letter queue.
     * @param maxPendingPayloads Most unfinished payloads, and most waiting messages, held for one queue.
     * @param maxMemory Heap for held chunks and for payloads that listeners have not finished. A third of the heap if not set.
     * @param maxDisk Temporary files for each of three uses: chunks that do not fit on the heap, streams being sent, and streams being received.
     * @param spillDirectory Where temporary files go. The JVM's temporary directory if not set.
     */
    record Stitch(
            @DefaultValue("5m") Duration maxTime,
            @DefaultValue("24h") Duration abandonAfter,
            @DefaultValue("10000") int maxPendingPayloads,
            @Nullable DataSize maxMemory,
            @DefaultValue("4GB") DataSize maxDisk,
            @Nullable String spillDirectory) {}

    Limits limits() {
        Path spill =
                stitch.spillDirectory() == null ? Limits.defaults().spillDirectory() : Path.of(stitch.spillDirectory());
        if (stitch.spillDirectory() != null
                && Files.exists(spill)
                && !(Files.isDirectory(spill) && Files.isWritable(spill))) {
            throw Valid.invalid(
                    "chunk4j.stitch.spill-directory", spill, "a directory that the application can write to");
        }
        return new Limits(
                Valid.positive("chunk4j.stitch.max-time", stitch.maxTime()),
                Valid.positive("chunk4j.stitch.max-pending-payloads", stitch.maxPendingPayloads()),
                stitch.maxMemory() == null
                        ? Defaults.maxMemory()
                        : Valid.bytes(
                                "chunk4j.stitch.max-memory",
                                stitch.maxMemory(),
                                1024,
                                Runtime.getRuntime().maxMemory()),
                Valid.bytes("chunk4j.stitch.max-disk", stitch.maxDisk(), 0, Long.MAX_VALUE / 2),
                spill,
                Valid.positive("chunk4j.send.max-requests-in-flight", send.maxRequestsInFlight()),
                Valid.rate("chunk4j.send.max-bytes-per-second", send.maxBytesPerSecond()),
                Valid.rate("chunk4j.receive.max-bytes-per-second", receive.maxBytesPerSecond()),
                Valid.positive("chunk4j.stitch.abandon-after", stitch.abandonAfter()));
    }

    AllowedObjects allowedObjects() {
        return offload.allowed(destinations.values().stream()
                .map(DestinationProperties::offload)
                .toList());
    }

    Policies policies(Keys keys) {
        Policy general = new Policy(
                true,
                compression,
                Valid.payloadSize("chunk4j.max-payload-size", maxPayloadSize),
                null,
                null,
                offload.with(new OffloadProperties.Overrides(null, null, null), false, "chunk4j"),
                encryption.with(new EncryptionProperties.Overrides(null, null), keys, "chunk4j"));
        Map<String, Policy> overridden = new HashMap<>();
        destinations.forEach((name, overrides) -> overridden.put(
                name, overrides.applyTo(general, offload, encryption, keys, "chunk4j.destinations[" + name + "]")));
        return new Policies(general, overridden);
    }
}
