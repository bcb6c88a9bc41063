package io.chunk4j.wire;

import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.format.Packed;
import io.chunk4j.internal.format.Room;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.UUID;

/**
 * Compresses a payload and chops it into envelopes of a bounded size. Immutable and thread-safe.
 *
 * <p>A payload that fits in one envelope is a head alone. Any other is an empty head and its parts: the head is what
 * waits, is retried and is sent last, so it is kept small.
 */
public final class EnvelopeChopper {

    private final Room room;
    private final Compression compression;

    private EnvelopeChopper(Room room, Compression compression) {
        this.room = room;
        this.compression = requireNonNull(compression, "compression");
    }

    /**
     * Returns a compressing chopper for which {@link Envelope#toText()} is at most {@code maxSize} bytes in UTF-8.
     *
     * @throws IllegalArgumentException if that leaves no room for data
     */
    public static EnvelopeChopper forText(int maxSize) {
        return new EnvelopeChopper(new Room(true, maxSize, 0), Compression.ZSTD);
    }

    /**
     * Returns a compressing chopper for which {@link Envelope#toBytes()} is at most {@code maxSize} bytes.
     *
     * @throws IllegalArgumentException if that leaves no room for data
     */
    public static EnvelopeChopper forBytes(int maxSize) {
        return new EnvelopeChopper(new Room(false, maxSize, 0), Compression.ZSTD);
    }

    /** Returns a chopper like this one, with the given compression. */
    public EnvelopeChopper withCompression(Compression compression) {
        return new EnvelopeChopper(room, compression);
    }

    /**
     * Returns a chopper like this one that keeps the head smaller by {@code bytes}, for headers that travel with it.
     *
     * @throws IllegalArgumentException if that leaves no room for data
     */
    public EnvelopeChopper withHeadReserve(int bytes) {
        return new EnvelopeChopper(new Room(room.text(), room.size(), bytes), compression);
    }

    /**
     * Returns the payload's envelopes in order of index, under a new random id. They may share the payload's array, so
     * leave it alone until they are written.
     *
     * @throws ChunkException if the payload would need more than {@link PayloadInfo#MAX_COUNT} chunks
     */
    public List<Envelope> chop(byte[] payload) {
        Packed packed = Packed.of(payload, compression == Compression.ZSTD, room.text());
        List<Long> ends = packed.sliceEnds(room);
        Manifest manifest = Manifest.of(
                UUID.randomUUID(),
                ends.size(),
                packed.compressed(),
                payload.length,
                packed.length(),
                Manifest.checksumOf(payload),
                false,
                null,
                null);
        List<Envelope> envelopes = new ArrayList<>(ends.size());
        int from = 0;
        for (long end : ends) {
            envelopes.add(Envelope.of(manifest, envelopes.size(), new Slice(packed.bytes(), from, (int) end - from)));
            from = (int) end;
        }
        return Collections.unmodifiableList(envelopes);
    }
}
