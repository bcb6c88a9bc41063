package io.chunk4j.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.CorruptChunkException;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.HexFormat;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes an envelope's text form. Data that is safe text stays as it is; anything else is base64. */
final class TextForm {

    /** The length of the header when every number has its most digits. */
    static final int MAX_HEADER_SIZE = 113;

    private static final String MAGIC = "chunk4j:";
    private static final String ID = "[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}";
    private static final Pattern VERSION = Pattern.compile(MAGIC + "(\\d{1,9}):");
    private static final Pattern AFTER_MAGIC = Pattern.compile("(?s).{8}\\d{1,9}:" + ID + ":");
    private static final Pattern HEADER = Pattern.compile(
            MAGIC + "1:(" + ID
                    + "):(-1|\\d{1,18}):(\\d{1,18}):(none|zstd):(\\d{1,18}):(\\d{1,18}):([0-9a-f]{8}):(utf8|b64):([0-9a-f]{8}):");

    /** A multiple of 3, so that only the last block is padded. */
    private static final int BASE64_BLOCK = 3 * 4096;

    private TextForm() {}

    /** A magic with one wrong character still counts, or that damage would pass a chunk off as a whole message. */
    static boolean isEnvelope(String text) {
        if (text.length() < MAGIC.length()) {
            return false;
        }
        int wrong = 0;
        for (int i = 0; i < MAGIC.length() && wrong < 2; i++) {
            wrong += text.charAt(i) == MAGIC.charAt(i) ? 0 : 1;
        }
        return wrong == 0 || (wrong == 1 && AFTER_MAGIC.matcher(text).lookingAt());
    }

    static String write(Envelope envelope) {
        PayloadInfo payload = envelope.payload();
        boolean plain = SafeText.isSafe(envelope.buffer, envelope.offset, envelope.offset + envelope.length);
        byte[] header = (MAGIC
                        + Envelope.VERSION
                        + ':'
                        + payload.id()
                        + ':'
                        + envelope.index()
                        + ':'
                        + payload.count()
                        + ':'
                        + (payload.compression() == Compression.ZSTD ? "zstd:" : "none:")
                        + payload.size()
                        + ':'
                        + payload.packedSize()
                        + ':'
                        + HexFormat.of().toHexDigits(payload.checksum())
                        + (plain ? ":utf8:" : ":b64:")
                        + HexFormat.of().toHexDigits(BinaryForm.checksum(envelope))
                        + ':')
                .getBytes(UTF_8);
        int dataLength = plain ? envelope.length : Math.toIntExact(base64Length(envelope.length));
        ByteBuffer text = ByteBuffer.allocate(header.length + dataLength).put(header);
        if (plain) {
            text.put(envelope.buffer, envelope.offset, envelope.length);
        } else {
            putBase64(envelope, text);
        }
        return new String(text.array(), UTF_8);
    }

    static long base64Length(long bytes) {
        return (bytes + 2) / 3 * 4;
    }

    /** The JDK encodes whole arrays only; going by blocks spares two copies of the slice. */
    private static void putBase64(Envelope envelope, ByteBuffer text) {
        byte[] block = new byte[BASE64_BLOCK];
        byte[] encoded = new byte[BASE64_BLOCK / 3 * 4];
        for (int done = 0; done < envelope.length; done += block.length) {
            if (envelope.length - done < block.length) {
                block = new byte[envelope.length - done];
            }
            System.arraycopy(envelope.buffer, envelope.offset + done, block, 0, block.length);
            text.put(encoded, 0, Base64.getEncoder().encode(block, encoded));
        }
    }

    static Envelope read(String text) {
        Matcher version = VERSION.matcher(text);
        if (version.lookingAt()) {
            BinaryForm.requireKnownVersion(Integer.parseInt(version.group(1)));
        }
        Matcher header = HEADER.matcher(text);
        if (!header.lookingAt()) {
            throw new CorruptChunkException("The chunk's header is damaged or cut");
        }
        PayloadInfo payload = new PayloadInfo(
                UUID.fromString(header.group(1)),
                number(header.group(3), "chunks"),
                header.group(4).equals("zstd") ? Compression.ZSTD : Compression.NONE,
                number(header.group(5), "bytes"),
                number(header.group(6), "packed bytes"),
                HexFormat.fromHexDigits(header.group(7)));
        int index = number(header.group(2), "as its index");
        byte[] bytes = text.getBytes(UTF_8);
        ByteBuffer data = ByteBuffer.wrap(bytes, header.end(), bytes.length - header.end());
        if (header.group(8).equals("b64")) {
            try {
                data = Base64.getDecoder().decode(data);
            } catch (IllegalArgumentException e) {
                throw new CorruptChunkException("Chunk " + index + " of payload " + payload.id()
                        + " is not valid base64: it was changed or cut on the way");
            }
        }
        Envelope envelope = new Envelope(payload, index, data.array(), data.position(), data.remaining());
        return BinaryForm.verified(envelope, HexFormat.fromHexDigits(header.group(9)));
    }

    private static int number(String digits, String meaning) {
        long value = Long.parseLong(digits);
        if (value > Integer.MAX_VALUE) {
            throw new CorruptChunkException(
                    "The chunk's header claims " + value + " " + meaning + ", more than the format allows");
        }
        return (int) value;
    }
}
