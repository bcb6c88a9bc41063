package io.chunk4j.testing;

import io.chunk4j.internal.bucket.AllowedObjects;
import io.chunk4j.internal.crypto.TinkKeyring;
import io.chunk4j.internal.format.Room;
import io.chunk4j.internal.pipeline.Outgoing;
import io.chunk4j.internal.pipeline.Route;
import io.chunk4j.internal.pipeline.SpooledPayload;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.runtime.Optionals;
import io.chunk4j.internal.settings.Encryption;
import io.chunk4j.internal.settings.Limits;
import io.chunk4j.internal.settings.Offload;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.internal.settings.Retention;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Both ends of the pipeline, with the golden files' key and bucket. */
public final class Pipeline implements AutoCloseable {
    public static final String KEY_ID = "golden";
    /** The bytes 0 to 31. */
    public static final byte[] KEY =
            HexFormat.of().parseHex("000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f");

    public static final DestinationId QUEUE = new DestinationId("sqs", "queue");

    public final MemoryObjects bucket = new MemoryObjects();
    public final ChunkRuntime runtime;

    public Pipeline() {
        TinkKeyring keys = new TinkKeyring();
        keys.add(KEY_ID, KEY);
        runtime = new ChunkRuntime(
                Limits.defaults(),
                name -> Policy.DEFAULT,
                Retention.DEFAULT,
                () -> null,
                new Optionals(
                        new AllowedObjects(Set.of("bucket"), Set.of(Offload.DEFAULT_PREFIX)),
                        () -> bucket,
                        Offload.DEFAULT_DELETE_AFTER,
                        () -> keys,
                        true),
                Clock.systemUTC());
    }

    public static Route route(boolean compressed, boolean encrypted, boolean offloaded) {
        return new Route(
                QUEUE,
                new Policy(
                        true,
                        compressed ? Compression.ZSTD : Compression.NONE,
                        1L << 40,
                        null,
                        null,
                        offloaded ? new Offload("bucket", Offload.DEFAULT_PREFIX, 200, false) : null,
                        new Encryption(encrypted ? KEY_ID : null, false)),
                true,
                Duration.ZERO);
    }

    public List<Envelope> pack(Route route, byte[] payload, boolean asStream, Room room) {
        try (Outgoing packed = asStream
                ? runtime.packer().pack(route, new ByteArrayInputStream(payload), room)
                : runtime.packer().pack(route, payload, room)) {
            return IntStream.range(0, packed.manifest().count())
                    .mapToObj(packed::chunk)
                    .toList();
        }
    }

    public byte[] onHeap(List<Envelope> chunks) {
        return runtime.unpacker()
                .unpack(
                        QUEUE,
                        chunks.get(0).manifest(),
                        index -> chunks.get(index % chunks.size()),
                        Instant.now(),
                        bytes -> bytes);
    }

    public byte[] onDisk(List<Envelope> chunks) {
        try (SpooledPayload whole = runtime.unpacker()
                .spool(QUEUE, chunks.get(0).manifest(), index -> chunks.get(index % chunks.size()), Instant.now())) {
            return whole.open().readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        runtime.close();
    }
}
