package io.chunk4j.sqs.internal.receive;

import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.sqs.internal.inbox.Lease;
import io.chunk4j.sqs.internal.inbox.PollAdvice;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;

/** Knows a queue's open polls, and turns the inbox's advice into the next ones. It is guarded by the queue's lock. */
final class PollPlanner {

    /** The heap that one message of a reply can take while the SDK reads it, with a margin. */
    private static final long HEAP_PER_MESSAGE = 16L << 20;

    /** A timeout below this would be over before it could be renewed. */
    private static final Duration TOO_SHORT = Duration.ofSeconds(2);

    private final int maxSize;
    private final long maxExtra;
    private final List<Poll> open = new ArrayList<>();

    /** The request of the latest call, which extra polls are modelled on. */
    private @Nullable ReceiveMessageRequest model;

    private @Nullable Duration queueTimeout;
    private boolean sawChunks;
    private boolean lastFailed;

    PollPlanner(long maxMemory) {
        long affordable = maxMemory / HEAP_PER_MESSAGE;
        this.maxSize = (int) Math.max(1, Math.min(MessageSize.MAX_BATCH_ENTRIES, affordable));
        this.maxExtra = Math.max(1, affordable / MessageSize.MAX_BATCH_ENTRIES);
    }

    List<Poll> all() {
        return List.copyOf(open);
    }

    void modelOn(ReceiveCall call) {
        model = call.request;
    }

    void learn(@Nullable Duration timeoutOfQueue, boolean chunks) {
        queueTimeout = timeoutOfQueue;
        sawChunks |= chunks;
    }

    /** Returns the timeout that a request asks for, itself or through the queue's attributes, or null if that is unknown. */
    @Nullable
    Duration timeoutOf(ReceiveMessageRequest request) {
        return request.visibilityTimeout() == null ? queueTimeout : Duration.ofSeconds(request.visibilityTimeout());
    }

    /** Returns the poll of a call that finds nothing held. It runs on the sync client's own thread. */
    Poll first(ReceiveCall call, Instant now) {
        call.blocked = call.connection.port().blocks();
        return open(call.connection.port(), call.nextPoll(call.max, false, false, now), call);
    }

    /** Returns the polls to start now. */
    List<Poll> next(List<ReceiveCall> calls, PollAdvice advice, SqsPort port, Instant now) {
        List<Poll> next = new ArrayList<>();
        for (ReceiveCall call : calls) {
            // An answered call leaves its long poll open. If each next call added one, they would take every
            // connection.
            boolean covered = count(false) >= calls.size();
            if (call.poll == null && !(covered && call.hasTimeLeft(now))) {
                int wanted = Math.max(call.max, advice.readAhead());
                int size = advice.awaitsChunks() || wanted > call.max ? Math.min(maxSize, wanted) : wanted;
                next.add(open(
                        call.connection.port().detached(), call.nextPoll(size, advice.brief(), covered, now), call));
            }
        }
        while (model != null
                && !lastFailed
                && count(true) < Math.min(maxExtra, advice.extraPolls())
                && port.hasRoomForExtraPoll()) {
            next.add(open(port.extra(), ReceiveCall.furtherPoll(model, Math.min(maxSize, advice.readAhead())), null));
        }
        return next;
    }

    void ended(Poll poll, boolean failed) {
        open.remove(poll);
        lastFailed = failed;
    }

    private Poll open(SqsPort port, ReceiveMessageRequest.Builder builder, @Nullable ReceiveCall call) {
        ReceiveMessageRequest request = builder.build();
        Duration timeout = timeoutOf(request);
        if (sawChunks && timeout != null && timeout.compareTo(TOO_SHORT) < 0) {
            // Parts would come again and again, and spend their receives. Whole messages get the short timeout when
            // they are handed over.
            request = builder.visibilityTimeout((int) Lease.MIN_EXTENSION.toSeconds())
                    .build();
        }
        Poll poll = new Poll(port, request, call);
        open.add(poll);
        if (call != null) {
            call.poll = poll;
        }
        return poll;
    }

    private long count(boolean extra) {
        return open.stream().filter(poll -> poll.extra == extra).count();
    }
}
