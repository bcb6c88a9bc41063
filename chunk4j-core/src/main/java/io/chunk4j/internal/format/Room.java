package io.chunk4j.internal.format;

import io.chunk4j.ChunkException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The room that a transport's messages have for an envelope, in bytes, and how packed bytes are cut to fit it.
 *
 * @param text whether they carry the text form
 * @param headReserve what the head must leave free, for headers that only it has
 */
public record Room(boolean text, int size, int headReserve) {
    /** The longest headers, by version, when there is no object. */
    private static final int[] TEXT_HEADER = {113, 168};

    private static final int[] BINARY_HEADER = {46, 90};
    /** Room for the longest character, or for one base64 quantum. */
    private static final int MIN_DATA_SIZE = 4;

    /** Throws {@link IllegalArgumentException} if it leaves no room for data. */
    public Room {
        int least = (text ? TEXT_HEADER : BINARY_HEADER)[0] + MIN_DATA_SIZE;
        if (headReserve < 0 || (long) size - headReserve < least) {
            throw new IllegalArgumentException("An envelope needs at least " + least + " bytes, but has " + size
                    + ", of which " + headReserve + " are reserved");
        }
    }

    /** Returns how many packed bytes a head can hold alone. It is negative if not even the header fits. */
    public int headCapacity(int version, boolean base64) {
        return capacity(size - headReserve, version, base64);
    }

    /**
     * Returns where each chunk's slice ends: a head alone, or an empty head and its parts.
     *
     * @param safeText the packed bytes, if they travel as the text that they are, and so must be cut between characters
     * @throws ChunkException if they cannot be cut to fit
     */
    public List<Long> sliceEnds(int version, long length, byte @Nullable [] safeText) {
        boolean base64 = text && safeText == null;
        if (length <= headCapacity(version, base64)) {
            return List.of(length);
        }
        int capacity = capacity(size, version, base64);
        if (headCapacity(version, false) < MIN_DATA_SIZE) {
            throw new ChunkException("The message's headers leave " + (size - headReserve)
                    + " bytes, which is no room for a chunk. Allow larger messages.");
        }
        // Parts travel in parallel, so equal ones arrive sooner than full ones and a remainder.
        long parts = (length - 1) / capacity + 1;
        long step = Math.min(capacity, length / parts + MIN_DATA_SIZE);
        List<Long> ends = new ArrayList<>(List.of(0L));
        for (long end = 0; end < length; ) {
            end += Math.min(step, length - end);
            if (safeText != null) {
                end = SafeText.characterStart(safeText, (int) end);
            }
            ends.add(end);
            if (ends.size() > Manifest.MAX_COUNT) {
                throw new ChunkException(length + " bytes need more than " + Manifest.MAX_COUNT + " envelopes of "
                        + size + " bytes. Allow larger messages.");
            }
        }
        return ends;
    }

    private int capacity(int envelopeSize, int version, boolean base64) {
        int room = envelopeSize - (text ? TEXT_HEADER : BINARY_HEADER)[version - 1];
        return base64 ? Math.floorDiv(room, 4) * 3 : room;
    }
}
