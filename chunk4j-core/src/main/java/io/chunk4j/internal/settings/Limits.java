package io.chunk4j.internal.settings;

import io.chunk4j.internal.Defaults;
import java.nio.file.Path;
import java.time.Duration;

/**
 * The limits that hold for the whole application. Sizes are in bytes, and a rate of 0 is no limit.
 *
 * @param maxMemory the heap for held chunks and for payloads that a listener has not finished
 * @param abandonAfter how long parts wait on SQS for a head that no instance has
 */
public record Limits(
        Duration maxStitchTime,
        int maxPendingPayloads,
        long maxMemory,
        long maxDisk,
        Path spillDirectory,
        int maxRequestsInFlight,
        long sendBytesPerSecond,
        long receiveBytesPerSecond,
        Duration abandonAfter) {

    /** Creates limits with the default wait for a head. */
    public Limits(
            Duration maxStitchTime,
            int maxPendingPayloads,
            long maxMemory,
            long maxDisk,
            Path spillDirectory,
            int maxRequestsInFlight,
            long sendBytesPerSecond,
            long receiveBytesPerSecond) {
        this(
                maxStitchTime,
                maxPendingPayloads,
                maxMemory,
                maxDisk,
                spillDirectory,
                maxRequestsInFlight,
                sendBytesPerSecond,
                receiveBytesPerSecond,
                Defaults.ABANDON_AFTER);
    }

    public Limits withAbandonAfter(Duration time) {
        return new Limits(
                maxStitchTime,
                maxPendingPayloads,
                maxMemory,
                maxDisk,
                spillDirectory,
                maxRequestsInFlight,
                sendBytesPerSecond,
                receiveBytesPerSecond,
                time);
    }

    public static Limits defaults() {
        return new Limits(
                Defaults.MAX_STITCH_TIME,
                Defaults.MAX_PENDING_PAYLOADS,
                Defaults.maxMemory(),
                Defaults.MAX_DISK,
                Path.of(System.getProperty("java.io.tmpdir")),
                Defaults.MAX_REQUESTS_IN_FLIGHT,
                0,
                0);
    }

    /** Returns the heap for parts in the local store. Each use has its own share, so that none can block another. */
    public long partMemory() {
        return maxMemory / 4;
    }

    /** Returns the heap for whole messages that wait for their turn. */
    public long waitingMemory() {
        return maxMemory / 8;
    }

    /** Returns the heap for payloads that are being inflated or are with a listener. */
    public long deliveryMemory() {
        return maxMemory - partMemory() - waitingMemory();
    }
}
