package io.chunk4j.internal.pipeline;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.BulkInput;
import io.chunk4j.internal.bucket.BucketDownException;
import io.chunk4j.internal.bucket.Buckets;
import io.chunk4j.internal.bucket.Download;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.crypto.Keyring;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.format.ObjectRef;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.Reporter;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.settings.Limits;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.internal.store.SpoolFile;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeStitcher;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/**
 * The way in, for every transport: accepts chunks, and then joins or downloads a payload, and decrypts, inflates and verifies it,
 * on the heap or on disk. {@link PayloadProgress} follows it in between. Its callers hold no lock, since it reports and waits.
 */
public final class Unpacker {
    /** A listener that takes a stream gets a smaller payload from the heap. */
    private static final long MAX_STREAM_ON_HEAP = 4 << 20;
    /** Each holds a few buffers, which no budget counts. */
    private static final int MAX_SPOOLING = 2;

    /** Turns a verified payload into what the transport's callers receive. */
    public interface Decoder<T, E extends Exception> {
        /** Throws {@link CorruptChunkException} if the bytes cannot be such a message. */
        T decode(byte[] payload) throws E;
    }

    private final Reporter reporter;
    private final Clock clock;
    private final Buckets buckets;
    private final Supplier<Keyring> keys;
    private final Limits limits;
    private final Set<DestinationId> streamed = ConcurrentHashMap.newKeySet();
    private final Semaphore spooling = new Semaphore(MAX_SPOOLING, true);

    public Unpacker(Reporter reporter, Clock clock, Buckets buckets, Supplier<Keyring> keys, Limits limits) {
        this.reporter = reporter;
        this.clock = clock;
        this.buckets = buckets;
        this.keys = keys;
        this.limits = limits;
    }

    /** Returns the bytes to reserve before {@link #unpack}: the payload, and its packed form or its chunks beside it. */
    public static long heapFor(Manifest payload) {
        return bodySize(payload) + payload.packedSize();
    }

    /** Raw bytes become base64 in a text body, and bytes again for the listener. */
    private static long bodySize(Manifest payload) {
        return payload.bytes() ? 2 * payload.size() : payload.size();
    }

    /** Notes that a destination has a listener that takes a stream, so that the heap does not limit its payloads. */
    public void streamFrom(DestinationId destination) {
        streamed.add(destination);
    }

    public boolean streamsFrom(DestinationId destination) {
        return streamed.contains(destination);
    }

    /** Tells whether a listener that takes a stream is to get a payload through {@link #spool}. */
    public boolean belongsOnDisk(Manifest payload) {
        return payload.size() > MAX_STREAM_ON_HEAP && payload.packedSize() <= limits.maxDisk();
    }

    /**
     * Reports a chunk that has arrived in a body of {@code wireBytes}.
     *
     * @throws PayloadTooLargeException if its payload may not be stitched here, or cannot be
     * @throws CorruptChunkException if its key or its object is not one of this application's, or it lacks required encryption
     */
    public void accept(DestinationId from, Policy policy, Envelope chunk, long wireBytes) {
        Manifest payload = chunk.manifest();
        if (payload.keyId() == null) {
            acceptPlain(from, policy);
        } else {
            var unused = Decoding.keyOf(payload, keys.get());
        }
        if (payload.object() != null) {
            buckets.allowed().require(payload.object(), payload.id(), payload.version() == Manifest.AMAZON);
        }
        requireAtMost(payload, payload.size(), policy.maxPayloadSize(), "chunk4j.max-payload-size");
        if (!streamsFrom(from)) {
            requireHeap(payload);
        } else if (!fitsOnHeap(payload)) {
            requireAtMost(payload, payload.packedSize(), limits.maxDisk(), "chunk4j.stitch.max-disk");
        }
        reporter.report(new TransportEvent.ChunkReceived(from, payload, chunk.index(), wireBytes));
    }

    /** Throws {@link CorruptChunkException} if a message that is not encrypted must be refused. */
    public static void acceptPlain(DestinationId from, Policy policy) {
        if (policy.encryption().required()) {
            throw new CorruptChunkException(
                    "The message is not encrypted, and chunk4j.encryption.required is set. Give its sender an active key, or set chunk4j.destinations["
                            + from.name() + "].encryption.required=false.");
        }
    }

    /** Throws {@link PayloadTooLargeException} unless a payload can be held as an array. */
    public static void requireHeap(Manifest payload) {
        requireAtMost(
                payload,
                payload.size(),
                heapLimit(payload),
                "the heap (-Xmx), of which one payload may take a " + (payload.bytes() ? "sixth" : "third")
                        + ". A @ChunkedListener that takes an InputStream needs no heap for it");
    }

    private static boolean fitsOnHeap(Manifest payload) {
        return payload.size() <= heapLimit(payload);
    }

    /** Stitching, decoding and converting each need a copy. */
    private static long heapLimit(Manifest payload) {
        long body = Math.min(
                Runtime.getRuntime().maxMemory() / 3,
                Manifest.MAX_ARRAY_SIZE - Math.max(0, payload.packedSize() - payload.size()));
        return payload.bytes() ? body / 2 : body;
    }

    /**
     * Returns the whole message, and reports it.
     *
     * @param chunks is asked for each index at most once, in order
     * @param since when the first chunk arrived here
     * @throws CorruptChunkException if the chunks or the object do not give the declared payload
     * @throws BucketDownException if it can be tried again once the bucket is back
     */
    public <T, E extends Exception> T unpack(
            DestinationId from, Manifest payload, IntFunction<Envelope> chunks, Instant since, Decoder<T, E> decoder)
            throws E {
        requireHeap(payload);
        T whole = decoder.decode(
                payload.version() == 1
                        ? EnvelopeStitcher.assemble(
                                Envelope.of(payload, 0, Slice.of(new byte[0])).payload(), chunks)
                        : Decoding.toArray(
                                payload,
                                read(from, payload, chunks, packed -> toArray(payload, packed)),
                                keysFor(payload)));
        reportStitched(from, payload, since);
        return whole;
    }

    /** Does the same on disk, in little memory. The caller has reserved the packed size, and must close the result. */
    public SpooledPayload spool(DestinationId from, Manifest payload, IntFunction<Envelope> chunks, Instant since) {
        SpoolFile file = new SpoolFile(limits.spillDirectory());
        spooling.acquireUninterruptibly();
        try {
            SpooledPayload whole = read(from, payload, chunks, packed -> {
                Decoding.verify(payload, copying(packed, file), keysFor(payload));
                return new SpooledPayload(payload, file, keysFor(payload));
            });
            reportStitched(from, payload, since);
            return whole;
        } catch (RuntimeException | Error e) {
            file.close();
            throw e;
        } finally {
            spooling.release();
        }
    }

    private <T> T read(
            DestinationId from, Manifest payload, IntFunction<Envelope> chunks, Function<InputStream, T> reader) {
        ObjectRef object = payload.object();
        if (object == null) {
            return reader.apply(new ChunkInput(payload, chunks));
        }
        try (Download download = buckets.download(object, payload.packedSize())) {
            return reader.apply(download);
        } catch (BucketDownException e) {
            if (e.getCause() != null) {
                reporter.report(new TransportEvent.BucketFailed(from));
            }
            throw e;
        }
    }

    private static byte[] toArray(Manifest payload, InputStream packed) {
        if (packed instanceof Download download) {
            return download.toArray();
        }
        try {
            byte[] bytes = new byte[(int) payload.packedSize()];
            packed.readNBytes(bytes, 0, bytes.length);
            // Has the chunks that follow checked, which can only be empty or too many bytes.
            packed.transferTo(OutputStream.nullOutputStream());
            return bytes;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static InputStream copying(InputStream packed, SpoolFile file) {
        return new BulkInput() {
            @Override
            protected int readSome(byte[] into, int offset, int length) throws IOException {
                int count = packed.read(into, offset, length);
                file.append(into, offset, Math.max(0, count));
                return count;
            }
        };
    }

    private Keyring keysFor(Manifest payload) {
        return payload.keyId() == null ? Keyring.EMPTY : keys.get();
    }

    private void reportStitched(DestinationId from, Manifest payload, Instant since) {
        reporter.report(new TransportEvent.Stitched(from, payload, Duration.between(since, clock.instant())));
    }

    private static void requireAtMost(Manifest payload, long size, long limit, String setting) {
        if (size > limit) {
            throw new PayloadTooLargeException("Payload " + payload.id(), size, limit, setting);
        }
    }
}
