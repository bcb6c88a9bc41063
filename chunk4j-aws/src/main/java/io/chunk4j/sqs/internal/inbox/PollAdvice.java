package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.sqs.internal.client.MessageSize;
import java.time.Instant;

/**
 * How much to take from a queue now. Every receive of a head or an ordinary message counts toward its dead-letter limit,
 * so a poll asks for no more than its caller did, unless what lies ahead is known to be parts and somebody will be back
 * for the rest.
 *
 * @param holdBack whether no poll is to start for a moment
 * @param awaitsChunks whether large replies are to be expected
 * @param brief whether polls are to be short, since the call may be answered without them
 * @param readAhead how many messages a poll may ask for, even if its caller asked for fewer
 * @param extraPolls how many polls are to run beside the callers' own
 */
public record PollAdvice(boolean holdBack, boolean awaitsChunks, boolean brief, int readAhead, int extraPolls) {

    private static final int BATCH = MessageSize.MAX_BATCH_ENTRIES;
    static final int MAX_EXTRA = 3;

    /** More parts than this on their way out would fill the heap if polls went on. */
    private static final int MAX_LEAVING = 2 * BATCH;

    static PollAdvice of(InboxContext inbox, int leaving, PartKeeper keeper) {
        Instant now = inbox.now();
        Traffic traffic = inbox.traffic();
        CallerActivity callers = inbox.callers();
        int missing = 0;
        for (PendingPayload payload : inbox.payloads().all()) {
            missing += payload.isParked() ? payload.progress.missingCount() : 0;
        }
        boolean parked = missing > 0;
        boolean holdBack = now.isBefore(traffic.yieldUntil)
                || leaving > MAX_LEAVING
                || (now.isBefore(traffic.fullUntil) && !parked)
                || keeper.isAboutToComplete();
        int ahead = 0;
        int extra = 0;
        if (callers.isSteady() && inbox.deliveries().isFair()) {
            // Fairness is asked for, and has to look behind one client's messages for the others'.
            ahead = BATCH;
            extra = inbox.deliveries().waitingCount() > 0
                            && !callers.haveLeft(inbox.deliveries().hasMessagesOut())
                    ? 1
                    : 0;
        } else if (callers.isSteady() && callers.isCalling()) {
            boolean shared = traffic.isShared(now);
            ahead = shared ? 0 : traffic.partsAhead;
            extra = Math.min(MAX_EXTRA, ahead / BATCH - 1);
            if (parked && shared && !keeper.usesStore() && !traffic.lastReplyWasFull) {
                // The queue is drained, and a travelling part goes to any one of the open polls.
                ahead = Math.min(missing, 2);
                extra = MAX_EXTRA;
            }
        }
        return new PollAdvice(
                holdBack, parked || traffic.partsAhead > 0, parked, Math.min(BATCH, ahead), Math.max(0, extra));
    }
}
