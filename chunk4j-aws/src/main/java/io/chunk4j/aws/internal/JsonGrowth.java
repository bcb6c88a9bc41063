package io.chunk4j.aws.internal;

/** Estimates how much longer text gets when it is written into JSON: by the SDK into a request, or by SNS into a notification. */
public final class JsonGrowth {

    /** A chunk spans many blocks, so the worst block bounds it. */
    private static final int BLOCK = 16 << 10;

    private JsonGrowth() {}

    /** Returns the factor, from 1 to 3, for the stretch of UTF-8 that grows most. */
    public static double of(byte[] text) {
        return of(text, false);
    }

    /** Does the same for a writer that may escape every character beyond ASCII. */
    public static double asAscii(byte[] text) {
        return of(text, true);
    }

    private static double of(byte[] text, boolean ascii) {
        double worst = 0;
        for (int from = 0; from < text.length; from += BLOCK) {
            int to = (int) Math.min(text.length, (long) from + BLOCK);
            int added = 0;
            for (int at = from; at < to; at++) {
                int value = text[at] & 0xFF;
                // The four bytes of a supplementary character become two escaped surrogates, of six each.
                added += value >= 0xF0 ? 8 : value < ' ' || value == '"' || value == '\\' ? 1 : 0;
                added += ascii && value >= 0xC0 && value < 0xF0 ? (value < 0xE0 ? 4 : 3) : 0;
            }
            worst = Math.max(worst, (double) added / Math.min(BLOCK, text.length));
        }
        return 1 + worst;
    }
}
