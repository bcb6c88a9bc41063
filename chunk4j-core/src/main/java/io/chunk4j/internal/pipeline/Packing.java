package io.chunk4j.internal.pipeline;

import io.chunk4j.internal.bucket.Buckets;
import io.chunk4j.internal.bucket.Upload;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.compress.StreamCompressor;
import io.chunk4j.internal.crypto.Keyring;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.format.ObjectRef;
import io.chunk4j.internal.format.Packed;
import io.chunk4j.internal.format.Room;
import io.chunk4j.internal.settings.Offload;
import io.chunk4j.wire.Compression;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One payload on its way out: compressed, encrypted, and then one message, chunks or an object. The sending thread uses it once.
 */
final class Packing {
    /** Writes the compressed payload. */
    private interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private final UUID id = UUID.randomUUID();
    private final Route route;
    private final Room room;
    private final Buckets buckets;
    private final @Nullable Offload offload;
    private final Keyring.@Nullable Key key;

    // Known once the payload has been read.
    private boolean compressed;
    private boolean bytes;
    private long size;
    private int checksum;

    Packing(Route route, Room room, Buckets buckets, Keyring.@Nullable Key key) {
        this.route = route;
        this.room = room;
        this.buckets = buckets;
        this.offload = route.policy().offload();
        this.key = key;
    }

    Outgoing of(byte[] payload) throws IOException {
        size = payload.length;
        if (offload != null && offload.amazonFormat() && room.text()) {
            ObjectRef object = upload(offload, upload -> upload.complete(Slice.of(payload)));
            return new Outgoing(Manifest.ofAmazon(id, size, object), List.of(0L), PackedBytes.NONE);
        }
        // Encrypted chunks are base64 whether or not they are compressed. For an object, a small saving is not worth
        // its time.
        Packed packed = Packed.of(payload, mayCompress(), room.text() && (key == null || offload != null));
        compressed = packed.compressed();
        if (key != null) {
            return encrypted(packed);
        }
        checksum = Manifest.checksumOf(payload);
        Slice data = new Slice(packed.bytes(), 0, packed.length());
        return offload != null && needsObject(offload, 1, packed.length(), packed.needsBase64())
                ? pointer(upload(offload, upload -> upload.complete(data)), packed.length())
                : chunks(packed.sliceEnds(room), PackedBytes.of(data));
    }

    private Outgoing encrypted(Packed packed) throws IOException {
        Content content = out -> out.write(packed.bytes(), 0, packed.length());
        if (offload != null) {
            return towardBucket(offload, content);
        }
        // Tink adds a header, and a tag for each segment.
        ByteBuffer cipherText = ByteBuffer.allocate(
                (int) Math.min(Manifest.MAX_ARRAY_SIZE, packed.length() + packed.length() / 128L + 128));
        int length = (int) write(content, cipherText::put);
        return chunks(room.sliceEnds(2, length, null), PackedBytes.of(new Slice(cipherText.array(), 0, length)));
    }

    /** Without a bucket it packs the whole stream to disk first, so that a source that fails has sent nothing. */
    Outgoing of(MeasuredInput source, Supplier<OutgoingSpool> spools) throws IOException {
        StreamCompressor compressor = new StreamCompressor(source, mayCompress());
        compressed = compressor.compresses();
        bytes = room.text();
        Content content = out -> {
            compressor.writeTo(out);
            size = source.size();
            checksum = source.checksum();
        };
        if (offload != null) {
            return towardBucket(offload, content);
        }
        OutgoingSpool spool = spools.get();
        try {
            return chunks(room.sliceEnds(2, write(content, spool::write), null), spool);
        } catch (IOException | RuntimeException | Error e) {
            spool.close();
            throw e;
        }
    }

    /** Uploads as the bytes come. A payload that ends up small has not left its first buffer, and goes in a message. */
    private Outgoing towardBucket(Offload bucket, Content content) throws IOException {
        ObjectRef object = bucket.objectFor(id, route.oneConsumer());
        Upload upload = buckets.upload(object);
        try {
            long length = write(content, upload::write);
            Optional<Slice> small = upload.unsent().filter(unsent -> !needsObject(bucket, 2, length, room.text()));
            if (small.isPresent()) {
                return chunks(List.of(length), PackedBytes.of(small.get()));
            }
            buckets.uploaded(bucket, upload.complete(), route.retention());
            return pointer(object, length);
        } catch (IOException | RuntimeException | Error e) {
            upload.abort();
            throw e;
        }
    }

    private ObjectRef upload(Offload bucket, Function<Upload, Optional<Instant>> whole) {
        ObjectRef object = bucket.objectFor(id, route.oneConsumer());
        Upload upload = buckets.upload(object);
        try {
            buckets.uploaded(bucket, whole.apply(upload), route.retention());
            return object;
        } catch (RuntimeException | Error e) {
            upload.abort();
            throw e;
        }
    }

    /** Returns the packed size. */
    private long write(Content content, Sink.Target target) throws IOException {
        Sink sink = new Sink(target);
        OutputStream out = key == null ? sink : key.encrypting(sink, Manifest.associatedData(id, compressed, bytes));
        content.writeTo(out);
        // Not after a failure, since the end that it writes vouches for all that came before.
        out.close();
        return sink.length();
    }

    private boolean needsObject(Offload bucket, int version, long length, boolean base64) {
        return length > 0
                && ((base64 ? (length + 2) / 3 * 4 : length) > bucket.threshold()
                        || length > room.headCapacity(version, base64));
    }

    private boolean mayCompress() {
        return route.policy().compression() == Compression.ZSTD;
    }

    private Outgoing chunks(List<Long> ends, PackedBytes data) {
        return new Outgoing(manifest(ends.size(), ends.get(ends.size() - 1), null), ends, data);
    }

    private Outgoing pointer(ObjectRef object, long packedSize) {
        return new Outgoing(manifest(1, packedSize, object), List.of(0L), PackedBytes.NONE);
    }

    private Manifest manifest(int count, long packedSize, @Nullable ObjectRef object) {
        return Manifest.of(
                id,
                count,
                compressed,
                size,
                packedSize,
                checksum,
                bytes,
                route.policy().encryption().activeKey(),
                object);
    }
}
