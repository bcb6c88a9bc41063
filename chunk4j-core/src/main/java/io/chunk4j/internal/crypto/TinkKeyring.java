package io.chunk4j.internal.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.crypto.tink.AccessesPartialKey;
import com.google.crypto.tink.InsecureSecretKeyAccess;
import com.google.crypto.tink.KeyStatus;
import com.google.crypto.tink.KeysetHandle;
import com.google.crypto.tink.StreamingAead;
import com.google.crypto.tink.streamingaead.AesGcmHkdfStreamingKey;
import com.google.crypto.tink.streamingaead.AesGcmHkdfStreamingParameters;
import com.google.crypto.tink.subtle.AesGcmHkdfStreaming;
import com.google.crypto.tink.subtle.Hkdf;
import com.google.crypto.tink.util.SecretBytes;
import io.chunk4j.ChunkException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.GeneralSecurityException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Keys for Tink's streaming AEAD, AES-256-GCM-HKDF. It registers nothing in Tink, whose registry is the application's. */
@AccessesPartialKey // Keys come from properties as bare bytes.
public final class TinkKeyring implements Keyring {
    public static final int KEY_SIZE = 32;
    /** Tink allocates a segment for every message, however small, and sets up a cipher for every segment. */
    private static final int SEGMENT_SIZE = 16 << 10;

    private static final byte[] CONCEALING_SALT = "chunk4j deduplication".getBytes(UTF_8);

    private final Map<String, Key> keys = new LinkedHashMap<>();

    /** Adds a key of {@link #KEY_SIZE} bytes. */
    public void add(String id, byte[] secret) {
        try {
            keys.put(
                    id,
                    new TinkKey(AesGcmHkdfStreamingKey.create(
                            AesGcmHkdfStreamingParameters.builder()
                                    .setKeySizeBytes(KEY_SIZE)
                                    .setDerivedAesGcmKeySizeBytes(KEY_SIZE)
                                    .setHkdfHashType(AesGcmHkdfStreamingParameters.HashType.SHA256)
                                    .setCiphertextSegmentSizeBytes(SEGMENT_SIZE)
                                    .build(),
                            SecretBytes.copyFrom(secret, InsecureSecretKeyAccess.get()))));
        } catch (GeneralSecurityException e) {
            throw failure(e);
        }
    }

    /** Adds a keyset's enabled AES-256-GCM-HKDF keys, under Tink's ids, and returns the primary's id if it is one of them. */
    public Optional<String> addAll(KeysetHandle keyset) {
        Optional<String> primary = Optional.empty();
        for (int i = 0; i < keyset.size(); i++) {
            KeysetHandle.Entry entry = keyset.getAt(i);
            if (entry.getStatus().equals(KeyStatus.ENABLED)
                    && entry.getKey() instanceof AesGcmHkdfStreamingKey key
                    && key.getParameters().getDerivedAesGcmKeySizeBytes() == KEY_SIZE) {
                String id = Integer.toUnsignedString(entry.getId());
                keys.put(id, new TinkKey(key));
                primary = entry.isPrimary() ? Optional.of(id) : primary;
            }
        }
        return primary;
    }

    public Set<String> ids() {
        return Collections.unmodifiableSet(keys.keySet());
    }

    @Override
    public @Nullable Key find(String id) {
        return keys.get(id);
    }

    private static ChunkException failure(GeneralSecurityException cause) {
        return new ChunkException("Tink cannot use a key on this JVM: " + cause, cause);
    }

    @AccessesPartialKey
    private static final class TinkKey implements Key {
        private final AesGcmHkdfStreamingKey key;
        private final StreamingAead aead;

        TinkKey(AesGcmHkdfStreamingKey key) {
            this.key = key;
            try {
                this.aead = AesGcmHkdfStreaming.create(key);
            } catch (GeneralSecurityException e) {
                throw failure(e);
            }
        }

        @Override
        public OutputStream encrypting(OutputStream cipherText, byte[] associatedData) throws IOException {
            try {
                return aead.newEncryptingStream(cipherText, associatedData);
            } catch (GeneralSecurityException e) {
                throw failure(e);
            }
        }

        @Override
        public InputStream decrypting(InputStream cipherText, byte[] associatedData) throws IOException {
            try {
                return aead.newDecryptingStream(cipherText, associatedData);
            } catch (GeneralSecurityException e) {
                throw failure(e);
            }
        }

        /** The AEAD salts the same derivation with 32 random bytes, so it never derives this one. */
        @Override
        public byte[] conceal(byte[] digest) {
            try {
                return Hkdf.computeHkdf(
                        "HMACSHA256",
                        key.getInitialKeyMaterial().toByteArray(InsecureSecretKeyAccess.get()),
                        CONCEALING_SALT,
                        digest,
                        KEY_SIZE);
            } catch (GeneralSecurityException e) {
                throw failure(e);
            }
        }
    }
}
