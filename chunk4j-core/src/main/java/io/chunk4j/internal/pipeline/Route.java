package io.chunk4j.internal.pipeline;

import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.settings.Policy;
import java.time.Duration;

/**
 * Where a payload goes.
 *
 * @param oneConsumer whether it is certain that its message is not copied on the way
 * @param retention how long the destination keeps a message, or zero if that is not known
 */
public record Route(DestinationId to, Policy policy, boolean oneConsumer, Duration retention) {
    /** Returns the route to a destination that may copy its messages. */
    public static Route fanningOut(DestinationId to, Policy policy) {
        return new Route(to, policy, false, Duration.ZERO);
    }
}
