package io.chunk4j.internal.format;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Recognises well-formed UTF-8 that has only the characters of XML 1.0, which are the ones that SQS accepts. */
public final class SafeText {

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long SPACES = 0x2020202020202020L;
    private static final long HIGH_BITS = 0x8080808080808080L;

    private SafeText() {}

    public static boolean isSafe(byte[] bytes, int from, int to) {
        int at = skipPrintable(bytes, from, to);
        while (at < to) {
            int length = characterLength(bytes, at, to);
            if (length == 0) {
                return false;
            }
            at = skipPrintable(bytes, at + length, to);
        }
        return true;
    }

    /** Moves a position in safe text back to the start of its character. */
    static int characterStart(byte[] bytes, int position) {
        int start = position;
        while (start < bytes.length && isContinuation(bytes[start])) {
            start--;
        }
        return start;
    }

    /** Skips ASCII from the space upwards, eight bytes at a time. */
    private static int skipPrintable(byte[] bytes, int from, int to) {
        int at = from;
        for (; at < to - 7; at += 8) {
            long word = (long) LONGS.get(bytes, at);
            long others = (word | (word - SPACES)) & HIGH_BITS;
            if (others != 0) {
                return at + Long.numberOfTrailingZeros(others) / 8;
            }
        }
        return at;
    }

    /** Returns the length in bytes of the character at a position, or 0 if it is malformed or not allowed. */
    private static int characterLength(byte[] bytes, int at, int to) {
        int first = bytes[at] & 0xFF;
        if (first < 0x80) {
            return first >= ' ' || first == '\t' || first == '\n' || first == '\r' ? 1 : 0;
        }
        int length = Integer.numberOfLeadingZeros(~first << 24);
        if (length < 2 || length > 4 || length > to - at) {
            return 0;
        }
        int code = first & (0x7F >> length);
        for (int i = 1; i < length; i++) {
            if (!isContinuation(bytes[at + i])) {
                return 0;
            }
            code = (code << 6) | (bytes[at + i] & 0x3F);
        }
        boolean allowed = switch (length) {
            case 2 -> code >= 0x80;
            case 3 -> (code >= 0x800 && code <= 0xD7FF) || (code >= 0xE000 && code <= 0xFFFD);
            default -> code >= 0x10000 && code <= 0x10FFFF;
        };
        return allowed ? length : 0;
    }

    private static boolean isContinuation(byte value) {
        return (value & 0xC0) == 0x80;
    }
}
