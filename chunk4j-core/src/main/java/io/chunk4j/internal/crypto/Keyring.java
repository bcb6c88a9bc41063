package io.chunk4j.internal.crypto;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The application's keys, by id. Thread-safe. No method shows a key, in a result or in an error. */
public interface Keyring {
    Keyring EMPTY = Map.<String, Key>of()::get;

    /** Returns null for an id that is not known. */
    @Nullable
    Key find(String id);

    /** One key. */
    interface Key {
        /** Returns a stream that encrypts into another. Closing it writes the end, and closes that one. */
        OutputStream encrypting(OutputStream cipherText, byte[] associatedData) throws IOException;

        /** Returns a stream that gives only authentic bytes, and throws if the rest are changed or cut. */
        InputStream decrypting(InputStream cipherText, byte[] associatedData) throws IOException;

        /** Returns 32 bytes that are the same for the same digest, and tell nothing of it to those who lack the key. */
        byte[] conceal(byte[] digest);
    }
}
