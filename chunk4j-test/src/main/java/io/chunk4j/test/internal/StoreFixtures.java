package io.chunk4j.test.internal;

import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Chunks, keys and racing threads for the tests of a store. */
public final class StoreFixtures {

    private StoreFixtures() {}

    /** Returns a head and its parts. */
    public static List<Envelope> chunks(int parts, int partSize) {
        byte[] payload = new byte[parts * partSize];
        new Random(parts).nextBytes(payload);
        return EnvelopeChopper.forBytes(partSize + 100)
                .withCompression(Compression.NONE)
                .chop(payload);
    }

    public static PayloadKey newKey() {
        return new PayloadKey("orders", UUID.randomUUID());
    }

    public static Envelope part() {
        return chunks(2, 1000).get(1);
    }

    /** Starts the tasks at the same moment, and returns their results in order. */
    public static <T> List<T> together(int count, IntFunction<T> task) {
        CyclicBarrier start = new CyclicBarrier(count);
        ExecutorService threads = Executors.newFixedThreadPool(count);
        try {
            List<Future<T>> futures = IntStream.range(0, count)
                    .mapToObj(number -> threads.submit(() -> {
                        start.await();
                        return task.apply(number);
                    }))
                    .toList();
            List<T> results = new ArrayList<>();
            for (Future<T> future : futures) {
                results.add(future.get());
            }
            return results;
        } catch (InterruptedException | ExecutionException e) {
            throw new AssertionError(e);
        } finally {
            threads.shutdownNow();
        }
    }
}
