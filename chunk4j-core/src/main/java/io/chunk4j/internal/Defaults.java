package io.chunk4j.internal;

import java.time.Duration;

/** The default limits, shared by the core's builders and the starter's properties. Sizes are in bytes. */
public final class Defaults {

    public static final int MAX_PAYLOAD_SIZE = 128 << 20;
    public static final Duration MAX_STITCH_TIME = Duration.ofMinutes(5);
    public static final Duration ABANDON_AFTER = Duration.ofHours(24);
    public static final int MAX_PENDING_PAYLOADS = 10_000;
    public static final long MAX_DISK = 4L << 30;
    public static final int MAX_REQUESTS_IN_FLIGHT = 10;

    /** SQS keeps a head for 14 days in a dead-letter queue, and for 14 more once it is redriven. */
    public static final Duration RETENTION = Duration.ofDays(29);

    /** Longer than the 12 hours for which SQS can hide a duplicate. */
    public static final Duration FINISHED_RETENTION = Duration.ofDays(1);

    private Defaults() {}

    public static long maxMemory() {
        return Runtime.getRuntime().maxMemory() / 3;
    }
}
