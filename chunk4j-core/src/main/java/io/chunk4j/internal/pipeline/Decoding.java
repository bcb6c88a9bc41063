package io.chunk4j.internal.pipeline;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.compress.ZstdCodec;
import io.chunk4j.internal.crypto.Keyring;
import io.chunk4j.internal.format.Manifest;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Decrypts, inflates and verifies packed bytes. What is not as declared is a {@link CorruptChunkException}. */
final class Decoding {
    private static final int BUFFER_SIZE = 128 << 10;

    private Decoding() {}

    static Keyring.@Nullable Key keyOf(Manifest payload, Keyring keys) {
        Keyring.Key key = payload.keyId() == null ? null : keys.find(payload.keyId());
        if (key == null && payload.keyId() != null) {
            throw new CorruptChunkException("Payload " + payload.id()
                    + " is encrypted with a key that this application lacks. Set chunk4j.encryption.keys."
                    + payload.keyId() + ".");
        }
        return key;
    }

    /** Returns the payload. It may overwrite the packed bytes. */
    static byte[] toArray(Manifest payload, byte[] packed, Keyring keys) {
        byte[] data = packed;
        int length = packed.length;
        if (payload.keyId() != null) {
            // Decryption writes behind what it has read, so it can do so in place.
            data = payload.compressed() ? packed : new byte[(int) payload.size()];
            try (InputStream in = decrypting(payload, new ByteArrayInputStream(packed), keys)) {
                length = in.readNBytes(data, 0, data.length);
                requireSize(payload, payload.compressed() || (length == data.length && in.read() < 0));
            } catch (IOException e) {
                throw damaged(payload);
            }
        }
        if (payload.compressed()) {
            data = ZstdCodec.inflate(new ZstdCodec.Declared(payload.id(), (int) payload.size(), length), data, 0);
        }
        if (payload.hasChecksum()) {
            requireChecksum(payload, Manifest.checksumOf(data));
        }
        return data;
    }

    /** Returns the payload as a stream, which is not verified until its end. It must be closed. */
    static InputStream open(Manifest payload, InputStream packed, Keyring keys) throws IOException {
        InputStream plain = decrypting(payload, packed, keys);
        return payload.compressed() ? ZstdCodec.inflating(payload.id(), plain) : plain;
    }

    /** Reads packed bytes to their end, and stops at the first that inflate past the declared size. */
    static void verify(Manifest payload, InputStream packed, Keyring keys) {
        try (InputStream decoded = open(payload, packed, keys)) {
            MeasuredInput measured = new MeasuredInput(decoded, size -> requireSize(payload, size <= payload.size()));
            byte[] buffer = new byte[BUFFER_SIZE];
            for (int count = 0; count >= 0; ) {
                count = measured.read(buffer);
            }
            requireSize(payload, measured.size() == payload.size() && packed.read() < 0);
            if (payload.hasChecksum()) {
                requireChecksum(payload, measured.checksum());
            }
        } catch (IOException e) {
            throw damaged(payload);
        }
    }

    private static InputStream decrypting(Manifest payload, InputStream packed, Keyring keys) throws IOException {
        Keyring.Key key = keyOf(payload, keys);
        return key == null
                ? packed
                : key.decrypting(packed, Manifest.associatedData(payload.id(), payload.compressed(), payload.bytes()));
    }

    private static void requireSize(Manifest payload, boolean holds) {
        if (!holds) {
            throw new CorruptChunkException(
                    "Payload " + payload.id() + " does not unpack to its declared " + payload.size() + " bytes");
        }
    }

    private static void requireChecksum(Manifest payload, int checksum) {
        if (checksum != payload.checksum()) {
            throw new CorruptChunkException("Payload " + payload.id() + " fails its checksum"
                    + (payload.object() == null ? " after stitching" : ": the " + payload.object() + " was changed"));
        }
    }

    /** Has no cause, since a library's message could show what it was reading. */
    private static CorruptChunkException damaged(Manifest payload) {
        return new CorruptChunkException("Payload " + payload.id()
                + (payload.keyId() == null
                        ? " does not inflate: it was changed or cut"
                        : " does not decrypt with the key " + Texts.quote(payload.keyId())
                                + ": it was changed or cut, or the sender has another key under that id"));
    }
}
