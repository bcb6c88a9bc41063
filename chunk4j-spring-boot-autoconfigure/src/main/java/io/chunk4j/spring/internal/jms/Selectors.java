package io.chunk4j.spring.internal.jms;

import org.jspecify.annotations.Nullable;

/** Writes message selectors, in which users' text stays text. */
final class Selectors {

    /** Selects ordinary messages and heads. */
    static final String NO_PARTS = ChunkMessages.PART + " IS NULL";

    static final String ALL_PARTS = ChunkMessages.PART + " IS NOT NULL";

    static final String NOTHING = NO_PARTS + " AND " + ALL_PARTS;

    private Selectors() {}

    static String partsOf(String payloadId) {
        return chunksOf(payloadId) + " AND " + ALL_PARTS;
    }

    static String headOf(String payloadId) {
        return chunksOf(payloadId) + " AND " + NO_PARTS;
    }

    /** Joins two selectors, of which an empty one selects everything. */
    static String and(@Nullable String first, @Nullable String second) {
        if (first == null || first.isBlank()) {
            return second == null ? "" : second;
        }
        return second == null || second.isBlank() ? first : "(" + first + ") AND (" + second + ")";
    }

    static String literal(String text) {
        return "'" + text.replace("'", "''") + "'";
    }

    private static String chunksOf(String payloadId) {
        return ChunkMessages.ID + " = " + literal(payloadId);
    }
}
