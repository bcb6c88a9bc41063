package io.chunk4j.spring.internal.jms;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes message selectors, in which users' text stays text. */
final class Selectors {

    /** Selects ordinary messages and heads. */
    static final String NO_PARTS = ChunkMessages.PART + " IS NULL";

    static final String ALL_PARTS = ChunkMessages.PART + " IS NOT NULL";

    static final String NOTHING = NO_PARTS + " AND " + ALL_PARTS;

    /** A provider's options, such as Artemis's {@code hyphenated_props:}, which count only at the very start. */
    private static final Pattern OPTIONS = Pattern.compile("(?:[a-z_]+:)+");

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
        if (second == null || second.isBlank()) {
            return first;
        }
        String ofFirst = optionsOf(first);
        String ofSecond = optionsOf(second);
        return ofFirst + ofSecond + "(" + first.substring(ofFirst.length()) + ") AND ("
                + second.substring(ofSecond.length()) + ")";
    }

    static String message(@Nullable String messageId) {
        return "JMSMessageID = " + literal(String.valueOf(messageId));
    }

    static String literal(String text) {
        return "'" + text.replace("'", "''") + "'";
    }

    private static String optionsOf(String selector) {
        Matcher options = OPTIONS.matcher(selector);
        return options.lookingAt() ? options.group() : "";
    }

    private static String chunksOf(String payloadId) {
        return ChunkMessages.ID + " = " + literal(payloadId);
    }
}
