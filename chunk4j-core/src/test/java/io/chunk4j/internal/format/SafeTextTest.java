package io.chunk4j.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class SafeTextTest {

    private static final int[] EDGES = {
        0, 8, 9, 10, 11, 13, 0x1F, 0x20, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBD, 0xBE, 0xBF, 0xC0, 0xC1, 0xC2, 0xDF,
        0xE0, 0xED, 0xEF, 0xF0, 0xF4, 0xF5, 0xF8, 0xFF
    };

    @Test
    void agreesWithTheJdkDecoderOnEveryFourEdgeBytesAtEveryAlignment() {
        int combinations = EDGES.length * EDGES.length * EDGES.length * EDGES.length;
        for (int combination = 0; combination < combinations; combination++) {
            byte[] bytes = "x".repeat(20).getBytes(UTF_8);
            int at = combination % 17;
            for (int i = 0, rest = combination; i < 4; i++, rest /= EDGES.length) {
                bytes[at + i] = (byte) EDGES[rest % EDGES.length];
            }
            if (SafeText.isSafe(bytes, 0, bytes.length) != isXml(bytes)) {
                throw new AssertionError("They disagree on " + HexFormat.of().formatHex(bytes));
            }
        }
    }

    @Test
    void looksOnlyWithinItsWindow() {
        byte[] bytes = "\0abcdefgh€\0".getBytes(UTF_8);

        assertThat(SafeText.isSafe(bytes, 1, 12)).isTrue();
        assertThat(SafeText.isSafe(bytes, 1, 11)).isFalse();
    }

    private static boolean isXml(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        return Arrays.equals(text.getBytes(UTF_8), bytes)
                && text.chars().allMatch(c -> c == '\t' || c == '\n' || c == '\r' || (c >= ' ' && c < 0xFFFE));
    }
}
