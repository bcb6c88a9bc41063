package io.chunk4j.jms.internal.message;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes message selectors, in which users' text stays text. */
public final class Selectors {

    /** Selects ordinary messages and heads. */
    public static final String NO_PARTS = ChunkMessages.PART + " IS NULL";

    public static final String ALL_PARTS = ChunkMessages.PART + " IS NOT NULL";

    public static final String NOTHING = NO_PARTS + " AND " + ALL_PARTS;

    /** A provider's options, such as Artemis's {@code hyphenated_props:}, which count only at the very start. */
    private static final Pattern OPTIONS = Pattern.compile("(?:[a-z_]+:)+");

    /** A string literal, to be left alone, or a name whose value only the head has. */
    private static final Pattern HEAD_NAMES =
            Pattern.compile("'[^']*'|\\b(JMSMessageID|" + String.join("|", ChunkMessages.HEAD_ONLY) + ")\\b");

    private Selectors() {}

    /** Tells whether a selector is one that chunk4j has written. */
    public static boolean isOurs(@Nullable String selector) {
        return selector != null && selector.contains(ChunkMessages.PART);
    }

    /** Selects the parts of the payloads whose heads the caller's selector finds. */
    public static String partsFor(@Nullable String selector) {
        return and(ALL_PARTS, selector == null ? null : withStandIns(selector));
    }

    /** Widens the caller's selector to every chunk of what it finds. Most selectors do that as they are. */
    public static @Nullable String withParts(@Nullable String selector) {
        if (selector == null || withStandIns(selector).equals(selector)) {
            return selector;
        }
        String options = optionsOf(selector);
        String condition = selector.substring(options.length());
        return options + "(" + and(NO_PARTS, condition) + ") OR (" + partsFor(condition) + ")";
    }

    private static String withStandIns(String selector) {
        return HEAD_NAMES.matcher(selector).replaceAll(found -> {
            if (found.group(1) == null) {
                return Matcher.quoteReplacement(found.group());
            }
            return found.group().equals("JMSMessageID") ? ChunkMessages.HEAD_ID : ChunkMessages.PREFIX + found.group();
        });
    }

    public static String partsOf(String payloadId) {
        return chunksOf(payloadId) + " AND " + ALL_PARTS;
    }

    public static String headOf(String payloadId) {
        return chunksOf(payloadId) + " AND " + NO_PARTS;
    }

    /** Joins two selectors, of which an empty one selects everything. */
    public static String and(@Nullable String first, @Nullable String second) {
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

    public static String message(@Nullable String messageId) {
        return "JMSMessageID = " + literal(String.valueOf(messageId));
    }

    public static String literal(String text) {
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
