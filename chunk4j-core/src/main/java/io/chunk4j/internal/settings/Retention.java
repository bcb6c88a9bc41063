package io.chunk4j.internal.settings;

import io.chunk4j.internal.Defaults;
import java.time.Duration;

/**
 * How long a store keeps things.
 *
 * @param chunks counted from the last time that a chunk of the payload was put, or the payload renewed
 * @param finishedIds counted from the finish
 */
public record Retention(Duration chunks, Duration finishedIds) {

    public static final Retention DEFAULT = new Retention(Defaults.RETENTION, Defaults.FINISHED_RETENTION);
}
