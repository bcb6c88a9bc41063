package io.chunk4j.sqs.internal.receive;

import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.sqs.internal.inbox.Inbox;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;

/** Knows a queue's open polls, and decides which to start and how large. Not thread-safe. */
final class PollPlanner {

    /** Further polls that run beside the callers' own while chunks flow. */
    private static final int MAX_EXTRA = 3;

    /** The heap that one message of a reply can take while the SDK reads it, with a margin. */
    private static final long HEAP_PER_MESSAGE = 16L << 20;

    /** The client and the request of the latest call, which extra polls are modelled on. */
    private record Model(SqsPort port, ReceiveMessageRequest request) {}

    private final Inbox inbox;
    private final int size;
    private final int extraLimit;
    private final List<Poll> open = new ArrayList<>();

    private @Nullable Model model;
    private boolean flowing;
    private boolean lastFailed;

    PollPlanner(Inbox inbox, long maxMemory) {
        long affordable = maxMemory / HEAP_PER_MESSAGE;
        this.inbox = inbox;
        this.size = (int) Math.max(1, Math.min(MessageSize.MAX_BATCH_ENTRIES, affordable));
        this.extraLimit = (int) Math.min(MAX_EXTRA, affordable / MessageSize.MAX_BATCH_ENTRIES);
    }

    List<Poll> all() {
        return List.copyOf(open);
    }

    void modelOn(ReceiveCall caller) {
        model = new Model(caller.port, caller.request);
    }

    /** Returns the poll of a call that finds nothing held. It runs on the sync client's own thread. */
    Poll first(ReceiveCall caller, Instant now) {
        caller.blocked = caller.port.blocks();
        return open(caller.port, caller.nextPoll(caller.max, false, false, now), caller);
    }

    /** Returns the polls to start now for the calls that are waiting. */
    List<Poll> next(List<ReceiveCall> callers, Instant now) {
        List<Poll> next = new ArrayList<>();
        for (ReceiveCall caller : callers) {
            // An answered call leaves its long poll open. If each next call added one, they would take every
            // connection.
            boolean covered = count(false) >= callers.size();
            if (caller.poll == null && !(covered && caller.hasTimeLeft(now))) {
                int messages = inbox.isFair() || inbox.awaitsChunks() ? size : caller.max;
                next.add(open(
                        caller.port.detached(),
                        caller.nextPoll(messages, inbox.hasParkedHead(), covered, now),
                        caller));
            }
        }
        int forChunks = flowing && !callers.isEmpty() && inbox.awaitsChunks() ? extraLimit : 0;
        int wanted = Math.max(forChunks, inbox.shouldReadAhead() && !lastFailed ? 1 : 0);
        while (model != null && count(true) < wanted) {
            next.add(open(
                    model.port.detached(),
                    ReceiveCall.furtherPoll(model.request, size).build(),
                    null));
        }
        return next;
    }

    /** Notes a poll's end. The response is null if it failed. */
    void ended(Poll poll, @Nullable ReceiveMessageResponse response) {
        open.remove(poll);
        flowing = response != null && !response.messages().isEmpty();
        lastFailed = response == null;
    }

    /** Notes the end of a poll that brought no chunk and went straight to its caller. */
    void bypassed(Poll poll) {
        open.remove(poll);
    }

    private Poll open(SqsPort port, ReceiveMessageRequest request, @Nullable ReceiveCall caller) {
        Poll poll = new Poll(port, request, caller);
        open.add(poll);
        if (caller != null) {
            caller.poll = poll;
        }
        return poll;
    }

    private long count(boolean extra) {
        return open.stream().filter(poll -> poll.extra == extra).count();
    }
}
