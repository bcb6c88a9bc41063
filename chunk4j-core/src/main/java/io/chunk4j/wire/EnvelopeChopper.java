package io.chunk4j.wire;

import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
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

    /** Room for the longest character, or for one base64 quantum. */
    private static final int MIN_DATA_SIZE = 4;

    private final boolean text;
    private final int maxSize;
    private final int headReserve;
    private final Compression compression;

    private EnvelopeChopper(boolean text, int maxSize, int headReserve, Compression compression) {
        this.text = text;
        this.maxSize = maxSize;
        this.headReserve = headReserve;
        this.compression = requireNonNull(compression, "compression");
        if (headReserve < 0 || (long) maxSize - headReserve < headerSize() + MIN_DATA_SIZE) {
            throw new IllegalArgumentException("An envelope needs at least " + (headerSize() + MIN_DATA_SIZE)
                    + " bytes, but has " + maxSize + ", of which " + headReserve + " are reserved");
        }
    }

    /**
     * Returns a compressing chopper for which {@link Envelope#toText()} is at most {@code maxSize} bytes in UTF-8.
     *
     * @throws IllegalArgumentException if that leaves no room for data
     */
    public static EnvelopeChopper forText(int maxSize) {
        return new EnvelopeChopper(true, maxSize, 0, Compression.ZSTD);
    }

    /**
     * Returns a compressing chopper for which {@link Envelope#toBytes()} is at most {@code maxSize} bytes.
     *
     * @throws IllegalArgumentException if that leaves no room for data
     */
    public static EnvelopeChopper forBytes(int maxSize) {
        return new EnvelopeChopper(false, maxSize, 0, Compression.ZSTD);
    }

    /** Returns a chopper like this one, with the given compression. */
    public EnvelopeChopper withCompression(Compression compression) {
        return new EnvelopeChopper(text, maxSize, headReserve, compression);
    }

    /**
     * Returns a chopper like this one that keeps the head smaller by {@code bytes}, for headers that travel with it.
     *
     * @throws IllegalArgumentException if that leaves no room for data
     */
    public EnvelopeChopper withHeadReserve(int bytes) {
        return new EnvelopeChopper(text, maxSize, bytes, compression);
    }

    /**
     * Returns the payload's envelopes in order of index, under a new random id. They may share the payload's array, so
     * leave it alone until they are written.
     *
     * @throws ChunkException if the payload would need more than {@link PayloadInfo#MAX_COUNT} chunks
     */
    public List<Envelope> chop(byte[] payload) {
        Packed packed = Packed.of(payload, compression, text);
        List<Integer> ends = sliceEnds(packed);
        PayloadInfo info = new PayloadInfo(
                UUID.randomUUID(),
                ends.size(),
                packed.compression(),
                payload.length,
                packed.length(),
                Assembly.checksum(payload));
        List<Envelope> envelopes = new ArrayList<>(ends.size());
        int from = 0;
        for (int end : ends) {
            envelopes.add(new Envelope(info, envelopes.size(), packed.bytes(), from, end - from));
            from = end;
        }
        return Collections.unmodifiableList(envelopes);
    }

    private List<Integer> sliceEnds(Packed packed) {
        if (packed.length() <= capacity(maxSize - headReserve, packed)) {
            return List.of(packed.length());
        }
        int capacity = capacity(maxSize, packed);
        // Parts travel in parallel, so equal ones arrive sooner than full ones and a remainder.
        int parts = (packed.length() - 1) / capacity + 1;
        int step = (int) Math.min(capacity, (long) packed.length() / parts + MIN_DATA_SIZE);
        List<Integer> ends = new ArrayList<>(List.of(0));
        for (int end = 0; end < packed.length(); ) {
            end += Math.min(step, packed.length() - end);
            if (text && !packed.needsBase64()) {
                end = SafeText.characterStart(packed.bytes(), end);
            }
            ends.add(end);
            if (ends.size() > PayloadInfo.MAX_COUNT) {
                throw new ChunkException(packed.length() + " bytes need more than " + PayloadInfo.MAX_COUNT
                        + " envelopes of " + maxSize + " bytes. Allow larger messages.");
            }
        }
        return ends;
    }

    private int capacity(int envelopeSize, Packed packed) {
        int room = envelopeSize - headerSize();
        return packed.needsBase64() ? room / 4 * 3 : room;
    }

    private int headerSize() {
        return text ? TextForm.MAX_HEADER_SIZE : BinaryForm.HEADER_SIZE;
    }
}
