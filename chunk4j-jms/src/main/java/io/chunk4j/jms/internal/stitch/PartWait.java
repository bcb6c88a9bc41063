package io.chunk4j.jms.internal.stitch;

import java.time.Duration;

/**
 * Decides what a consumer that has a head does while its next part does not come.
 *
 * @param timeout the longest wait for a part
 * @param outageTimeout the longest wait for a store that may have it
 */
record PartWait(Duration timeout, Duration outageTimeout) {

    private static final Duration MAX_STALL = Duration.ofSeconds(1);

    /** A payload that has failed here before gets this share of the time, so that the queue moves on sooner. */
    private static final int RETRY_TIME_DIVISOR = 5;

    /** What is known of the shared store. */
    enum Store {
        NONE,
        UP,
        DOWN
    }

    /** What to do next. */
    enum Step {
        WAIT,
        /** The parts may be on another broker, or withheld from this session. */
        ASK_TO_COLLECT,
        /** Let the messages behind it pass, if that can be done. Handing the head back would use up its deliveries. */
        MAKE_WAY,
        GIVE_UP
    }

    PartWait forRetry() {
        return new PartWait(timeout.dividedBy(RETRY_TIME_DIVISOR), outageTimeout);
    }

    Step after(Duration silence, Store store) {
        if (silence.compareTo(store == Store.DOWN ? outageTimeout : timeout) > 0) {
            return Step.GIVE_UP;
        }
        boolean stalled = silence.compareTo(MAX_STALL) >= 0 || silence.compareTo(timeout.dividedBy(4)) >= 0;
        if (!stalled || store == Store.NONE) {
            return Step.WAIT;
        }
        return store == Store.UP ? Step.ASK_TO_COLLECT : Step.MAKE_WAY;
    }
}
