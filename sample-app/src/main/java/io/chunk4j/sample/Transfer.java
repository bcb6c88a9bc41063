package io.chunk4j.sample;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.HexFormat;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One payload on its way from the sender to a listener. */
final class Transfer {
    /** What the user has asked for. */
    record Order(String name, Route route, boolean failOnce, boolean encrypted) {}

    private final UUID id;
    private final Order order;
    private final long expectedSize;
    private final Tap sent;
    private final long started = System.nanoTime();
    private final CountDownLatch arrival = new CountDownLatch(1);
    private int deliveries;
    private long arrived;
    private @Nullable Tap received;
    private @Nullable String sentSha256;
    private @Nullable String receivedSha256;
    private @Nullable String error;

    /** The size is -1 if it is not known yet. */
    Transfer(UUID id, Order order, Tap sent, long expectedSize) {
        this.id = id;
        this.order = order;
        this.sent = sent;
        this.expectedSize = expectedSize;
    }

    UUID id() {
        return id;
    }

    /** Notes that the sender has read all of it. */
    synchronized void sent() {
        sentSha256 = sent.hash();
    }

    void deliver(InputStream content) throws IOException {
        Tap tap = new Tap(content, Long.MAX_VALUE);
        synchronized (this) {
            if (++deliveries == 1 && order.failOnce()) {
                throw new IllegalStateException("The listener fails once, as it was asked to");
            }
            received = tap;
        }
        tap.transferTo(OutputStream.nullOutputStream());
        synchronized (this) {
            arrived = System.nanoTime();
            receivedSha256 = tap.hash();
        }
        arrival.countDown();
    }

    /** Waits for so long, and a second more for each megabyte. */
    boolean awaitArrival(Duration patience) throws InterruptedException {
        return arrival.await(patience.toSeconds() + (sent.count() >> 20), TimeUnit.SECONDS);
    }

    synchronized void fail(String reason) {
        error = reason;
    }

    synchronized Report report(Traffic traffic) {
        long millis = TimeUnit.NANOSECONDS.toMillis((receivedSha256 == null ? System.nanoTime() : arrived) - started);
        long size = Math.max(expectedSize, sent.count());
        int percent = (int) (50 * (sent.count() + (received == null ? 0 : received.count())) / Math.max(1, size));
        return new Report(
                id,
                order.name(),
                order.route(),
                order.encrypted(),
                status(),
                traffic.way(),
                size,
                traffic.wireBytes(),
                traffic.chunksSent(),
                traffic.chunksReceived(),
                percent,
                deliveries,
                millis,
                sentSha256,
                receivedSha256,
                error);
    }

    private Report.Status status() {
        if (receivedSha256 == null || sentSha256 == null) {
            return error == null ? Report.Status.UNDER_WAY : Report.Status.FAILED;
        }
        return receivedSha256.equals(sentSha256) ? Report.Status.MATCH : Report.Status.MISMATCH;
    }

    static String sha256(byte[] bytes) {
        return HexFormat.of().formatHex(Tap.sha256().digest(bytes));
    }
}
