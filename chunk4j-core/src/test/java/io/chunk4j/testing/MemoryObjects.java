package io.chunk4j.testing;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.bucket.ObjectStore;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.format.ObjectRef;
import java.io.ByteArrayOutputStream;
import java.time.Instant;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;

/** Objects in a map, for tests of the format and the pipeline. The S3 client's own tests use real servers. */
public final class MemoryObjects implements ObjectStore {
    public final Map<String, byte[]> objects = new ConcurrentHashMap<>();

    private static byte[] copy(Slice data) {
        return Arrays.copyOfRange(data.bytes(), data.offset(), data.offset() + data.length());
    }

    @Override
    public Optional<Instant> put(ObjectRef object, Slice data) {
        objects.put(object.path(), copy(data));
        return Optional.of(Instant.MAX);
    }

    @Override
    public Multipart beginUpload(ObjectRef object) {
        Map<Integer, byte[]> pieces = new ConcurrentSkipListMap<>();
        return new Multipart() {
            @Override
            public void put(int number, Slice data) {
                pieces.put(number, copy(data));
            }

            @Override
            public Optional<Instant> complete() {
                ByteArrayOutputStream whole = new ByteArrayOutputStream();
                pieces.values().forEach(whole::writeBytes);
                return MemoryObjects.this.put(object, Slice.of(whole.toByteArray()));
            }

            @Override
            public void abort() {
                pieces.clear();
            }
        };
    }

    @Override
    public String read(ObjectRef object, long size, long from, Slice into) {
        byte[] bytes = objects.get(object.path());
        if (bytes == null || bytes.length != size) {
            throw new CorruptChunkException("The " + object + " is missing or has another size");
        }
        System.arraycopy(bytes, (int) from, into.bytes(), into.offset(), into.length());
        return "tag";
    }

    @Override
    public void delete(ObjectRef object) {
        objects.remove(object.path());
    }

    @Override
    public void ping(ObjectRef object) {
        // It is always there.
    }
}
