package io.chunk4j.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Random;
import java.util.function.Supplier;

/** Seeded payloads. */
public enum Samples {
    RANDOM {
        @Override
        public byte[] of(Random random, int size) {
            byte[] bytes = new byte[size];
            random.nextBytes(bytes);
            return bytes;
        }
    },
    ZEROS {
        @Override
        public byte[] of(Random random, int size) {
            return new byte[size];
        }
    },
    ASCII {
        @Override
        public byte[] of(Random random, int size) {
            return text(size, () -> Character.toString(random.nextInt(' ', 0x7F)));
        }
    },
    JSON {
        @Override
        public byte[] of(Random random, int size) {
            return text(
                    size, () -> "{\"customer\":\"someone\",\"paid\":true,\"total\":" + random.nextInt(999) + "},\n");
        }
    },
    /** Characters of every length in UTF-8, all of which SQS accepts. */
    UNICODE {
        @Override
        public byte[] of(Random random, int size) {
            int[][] ranges = {
                {9, 11}, {' ', 0x80}, {0x80, 0x800}, {0x800, 0xD800}, {0xE000, 0xFFFE}, {0x10000, 0x110000}
            };
            return text(size, () -> {
                int[] range = ranges[random.nextInt(ranges.length)];
                return Character.toString(random.nextInt(range[0], range[1]));
            });
        }
    },
    /** Text with one byte that makes it unfit for SQS. */
    ALMOST_TEXT {
        @Override
        public byte[] of(Random random, int size) {
            byte[] bytes = UNICODE.of(random, size);
            if (bytes.length > 0) {
                bytes[random.nextInt(bytes.length)] = (byte) (random.nextBoolean() ? 0 : 0xFF);
            }
            return bytes;
        }
    };

    /** Returns about {@code size} bytes. */
    public abstract byte[] of(Random random, int size);

    private static byte[] text(int size, Supplier<String> pieces) {
        StringBuilder text = new StringBuilder();
        for (int length = 0; length < size; ) {
            String piece = pieces.get();
            text.append(piece);
            length += piece.getBytes(UTF_8).length;
        }
        return text.toString().getBytes(UTF_8);
    }
}
