package io.chunk4j.sample;

import java.io.IOException;
import java.io.InputStream;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.concurrent.atomic.AtomicLong;

/** Counts and hashes what is read through it. Any thread may ask for the count. */
final class Tap extends DigestInputStream {
    private final AtomicLong count = new AtomicLong();
    private final long limit;

    /** It throws {@link Parcels.TooLargeException} past the limit. */
    Tap(InputStream in, long limit) {
        super(in, sha256());
        this.limit = limit;
    }

    static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public int read() throws IOException {
        int value = super.read();
        add(value < 0 ? 0 : 1);
        return value;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        int read = super.read(into, offset, length);
        add(Math.max(0, read));
        return read;
    }

    private void add(int bytes) {
        if (count.addAndGet(bytes) > limit) {
            throw new Parcels.TooLargeException(limit);
        }
    }

    long count() {
        return count.get();
    }

    /** Returns the hash, once the stream has been read. */
    String hash() {
        return HexFormat.of().formatHex(getMessageDigest().digest());
    }
}
