package io.chunk4j.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.format.ObjectRef;
import io.chunk4j.internal.format.SafeText;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.HexFormat;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes an envelope's text form. Data that is safe text stays as it is; anything else is base64. */
final class TextForm {

    private static final String MAGIC = "chunk4j:";
    private static final String ID = "[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}";
    private static final Pattern VERSION = Pattern.compile(MAGIC + "(\\d{1,9}):");
    private static final Pattern AFTER_MAGIC = Pattern.compile("(?s).{8}\\d{1,9}:" + ID + ":");
    private static final String FIELDS =
            "(?<id>" + ID + "):(?<index>-1|\\d{1,18}):(?<count>\\d{1,18}):(?<codec>none|zstd)"
                    + ":(?<size>\\d{1,18}):(?<packed>\\d{1,18}):(?<checksum>[0-9a-f]{8}):";
    private static final String END = "(?<encoding>utf8|b64):(?<own>[0-9a-f]{8}):";
    private static final Pattern HEADER = Pattern.compile(MAGIC + "1:" + FIELDS + END);
    private static final Pattern WIDE_HEADER = Pattern.compile(MAGIC + "2:" + FIELDS
            + "(?<flags>\\d):(?<key>[\\w-]{0,32}):(?<object>" + ObjectRef.KEY_CHARACTERS + "{0,1280}):" + END);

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
        Manifest payload = envelope.manifest();
        // Base64 needs no escapes, so a sender knows the size of its request without reading a stream twice.
        boolean plain = payload.version() == 1
                && SafeText.isSafe(envelope.buffer, envelope.offset, envelope.offset + envelope.length);
        byte[] header = (MAGIC
                        + payload.version()
                        + ':'
                        + payload.id()
                        + ':'
                        + envelope.index()
                        + ':'
                        + payload.count()
                        + ':'
                        + (payload.compressed() ? "zstd:" : "none:")
                        + payload.size()
                        + ':'
                        + payload.packedSize()
                        + ':'
                        + HexFormat.of().toHexDigits(payload.checksum())
                        + (payload.version() == 1
                                ? ""
                                : ":" + payload.flags() + ':' + BinaryForm.keyId(payload) + ':'
                                        + BinaryForm.path(payload))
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
        boolean wide = version.lookingAt() && BinaryForm.requireKnownVersion(Integer.parseInt(version.group(1))) == 2;
        Matcher header = (wide ? WIDE_HEADER : HEADER).matcher(text);
        if (!header.lookingAt()) {
            throw new CorruptChunkException("The chunk's header is damaged or cut");
        }
        UUID id = UUID.fromString(header.group("id"));
        int count = number(header.group("count"), "chunks");
        boolean compressed = header.group("codec").equals("zstd");
        int checksum = HexFormat.fromHexDigits(header.group("checksum"));
        int index = number(header.group("index"), "as its index");
        Slice data = data(text, header, "Chunk " + index + " of payload " + id);
        Envelope envelope = wide
                ? Envelope.of(
                        BinaryForm.wide(
                                id,
                                count,
                                compressed,
                                Long.parseLong(header.group("size")),
                                Long.parseLong(header.group("packed")),
                                checksum,
                                Integer.parseInt(header.group("flags")),
                                header.group("key"),
                                header.group("object")),
                        index,
                        data)
                : new Envelope(
                        new PayloadInfo(
                                id,
                                count,
                                compressed ? Compression.ZSTD : Compression.NONE,
                                number(header.group("size"), "bytes"),
                                number(header.group("packed"), "packed bytes"),
                                checksum),
                        index,
                        data.bytes(),
                        data.offset(),
                        data.length());
        return BinaryForm.verified(envelope, HexFormat.fromHexDigits(header.group("own")));
    }

    private static Slice data(String text, Matcher header, String chunk) {
        byte[] bytes = text.getBytes(UTF_8);
        ByteBuffer data = ByteBuffer.wrap(bytes, header.end(), bytes.length - header.end());
        if (header.group("encoding").equals("b64")) {
            try {
                data = Base64.getDecoder().decode(data);
            } catch (IllegalArgumentException e) {
                throw new CorruptChunkException(chunk + " is not valid base64: it was changed or cut on the way");
            }
        }
        return new Slice(data.array(), data.position(), data.remaining());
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
