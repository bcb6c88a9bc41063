package io.chunk4j.sqs.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;

/** The MD5 that SQS gives for the message attributes that it returns. It is a checksum, and protects nothing. */
final class AttributeDigest {

    private AttributeDigest() {}

    /** Returns null for no attributes, as SQS does, and on a JVM that has no MD5. */
    static @Nullable String of(@Nullable Map<String, MessageAttributeValue> attributes) {
        if (attributes == null) {
            return null;
        }
        MessageDigest md5;
        try {
            md5 = MessageDigest.getInstance("MD5");
        } catch (NoSuchAlgorithmException e) {
            return null;
        }
        new TreeMap<>(attributes).forEach((name, value) -> {
            boolean text = value.stringValue() != null;
            add(md5, name.getBytes(UTF_8));
            add(md5, value.dataType().getBytes(UTF_8));
            md5.update((byte) (text ? 1 : 2));
            add(
                    md5,
                    text
                            ? value.stringValue().getBytes(UTF_8)
                            : value.binaryValue().asByteArrayUnsafe());
        });
        return HexFormat.of().formatHex(md5.digest());
    }

    private static void add(MessageDigest md5, byte[] bytes) {
        md5.update(ByteBuffer.allocate(Integer.BYTES).putInt(bytes.length).array());
        md5.update(bytes);
    }
}
