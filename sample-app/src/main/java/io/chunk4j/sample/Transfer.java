package io.chunk4j.sample;

import java.math.BigInteger;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One parcel on its way from the sender to a listener. */
final class Transfer {

    private final UUID id;
    private final String name;
    private final Route route;
    private final boolean failOnce;
    private final int size;
    private final String sentSha256;
    private final long started;
    private final CountDownLatch arrival = new CountDownLatch(1);

    private int deliveries;
    private long arrived;
    private @Nullable String receivedSha256;
    private @Nullable String error;

    Transfer(UUID id, String name, Route route, boolean failOnce, byte[] content) {
        this.id = id;
        this.name = name;
        this.route = route;
        this.failOnce = failOnce;
        this.size = content.length;
        this.sentSha256 = sha256(content);
        this.started = System.nanoTime();
    }

    UUID id() {
        return id;
    }

    synchronized void deliver(Supplier<byte[]> content) {
        deliveries++;
        if (failOnce && deliveries == 1) {
            throw new IllegalStateException("The listener fails once, as it was asked to");
        }
        arrived = System.nanoTime();
        receivedSha256 = sha256(content.get());
        arrival.countDown();
    }

    boolean awaitArrival(Duration patience) throws InterruptedException {
        return arrival.await(patience.toMillis(), TimeUnit.MILLISECONDS);
    }

    synchronized void fail(String reason) {
        error = reason;
    }

    synchronized Report report(Traffic traffic) {
        long millis = TimeUnit.NANOSECONDS.toMillis((receivedSha256 == null ? System.nanoTime() : arrived) - started);
        return new Report(
                id,
                name,
                route,
                status(),
                size,
                traffic.wireBytes(),
                traffic.chunksSent(),
                traffic.chunksReceived(),
                deliveries,
                millis,
                sentSha256,
                receivedSha256,
                error);
    }

    private Report.Status status() {
        if (receivedSha256 == null) {
            return error == null ? Report.Status.UNDER_WAY : Report.Status.FAILED;
        }
        return receivedSha256.equals(sentSha256) ? Report.Status.MATCH : Report.Status.MISMATCH;
    }

    static String sha256(byte[] bytes) {
        try {
            return String.format(
                    "%064x",
                    new BigInteger(1, MessageDigest.getInstance("SHA-256").digest(bytes)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
